"""What every view of the Tune payoffs page works with."""

from dataclasses import dataclass
from functools import cached_property

from geofence.analysis.tuning.study import Outcomes, study_of
from geofence.decision.methods import Method
from geofence.evaluation.description import USUAL_SAMPLE, Evaluation, Result
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.project.workspace import Workspace
from geofence.ui.jobs import Watcher
from geofence.ui.widgets import Binding, remembered

LARGER_SAMPLE = 5 * USUAL_SAMPLE


@dataclass
class Context:
    """Lasts for one run of the page. `shown` is the result that the view's figures rest on."""

    workspace: Workspace
    watcher: Watcher
    shown: Result | None = None

    @property
    def settings(self) -> Settings:
        return self.workspace.project.own_settings

    @property
    def fences(self) -> tuple[Fence, ...]:
        return self.workspace.project.real_fences

    @property
    def method(self) -> Method:
        return self.workspace.scenario.methods[0]

    @property
    def currency(self) -> str:
        return self.workspace.scenario.currency

    @property
    def thorough(self) -> Binding[bool]:
        """Whether the user asked for a larger sample of these trips."""
        return remembered(f"more_trips_{self.workspace.dataset.key}", False)

    @cached_property
    def study(self) -> Evaluation:
        sample = LARGER_SAMPLE if self.thorough.value else USUAL_SAMPLE
        return study_of(self.workspace.dataset, self.fences, self.settings, sample)

    def outcomes(self, *evaluations: Evaluation) -> list[Outcomes | None]:
        """They are run in turn, so the first is known soonest."""
        results = self.watcher.results(*([evaluation] for evaluation in evaluations))
        self.shown = results[0]
        return [Outcomes(result) if result else None for result in results]

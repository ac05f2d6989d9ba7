"""What every view of the Tune payoffs page works with."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from geofence.analysis.campaign.answer import Answer, candidates, contenders
from geofence.analysis.campaign.asking_curves import AskingCurves, curve_options
from geofence.analysis.campaign.comparison import Comparison
from geofence.analysis.campaign.question import Campaign, Option
from geofence.analysis.tuning.study import Outcomes, study_of
from geofence.decision.methods import Method
from geofence.evaluation.description import USUAL_SAMPLE, Evaluation, Result
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.project.workspace import Workspace
from geofence.ui.jobs import Watcher
from geofence.ui.widgets import Binding, remembered

LARGER_SAMPLE = 5 * USUAL_SAMPLE
USUAL_PERSON_DAYS = 300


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

    @property
    def every_day(self) -> Binding[bool]:
        """Whether the user asked for the campaign on all of these people's days."""
        return remembered(f"every_day_{self.workspace.dataset.key}", False)

    @cached_property
    def whole_campaign(self) -> Campaign:
        business = self.workspace.scenario.business
        return Campaign(self.workspace.dataset, self.fences, self.settings, business)

    @cached_property
    def usual_campaign(self) -> Campaign:
        return self.whole_campaign.within(USUAL_PERSON_DAYS)

    @property
    def campaign(self) -> Campaign:
        return self.whole_campaign if self.every_day.value else self.usual_campaign

    @property
    def question(self) -> Hashable:
        """All that the campaign's acts depend on."""
        data = self.workspace.dataset.key, self.fences, self.every_day.value
        return data, self.settings, self.campaign.fix_budget

    def answer(self) -> Answer | None:
        """First on ever more people. Then the other methods and rivals join it, all at once."""
        campaign = self.campaign
        # Curves that have been drawn cost nothing more, and go into the report.
        curves = curve_options(campaign) if self._curves_drawn.value == self.question else []
        comparison = self._comparison(candidates(campaign), [*contenders(campaign), *curves])
        return Answer(comparison) if comparison else None

    def curves(self) -> AskingCurves | None:
        """On ever more people."""
        comparison = self._comparison(curve_options(self.campaign))
        if comparison and comparison.result.is_complete:
            self._curves_drawn.change(self.question)
        return AskingCurves.of(comparison) if comparison else None

    @property
    def _curves_drawn(self) -> Binding[Hashable]:
        return remembered("curves_drawn", None)

    def _comparison(
        self, sooner: Sequence[Option], later: Sequence[Option] = ()
    ) -> Comparison | None:
        campaign = self.campaign
        campaign.check()
        first = list(dict.fromkeys([campaign.baseline, *sooner]))
        others = [option for option in dict.fromkeys(later) if option not in first]
        stages = (list(map(campaign.evaluation, stage)) for stage in (first, others) if stage)
        known = {
            option: result
            for option, result in zip(first + others, self.watcher.results(*stages), strict=True)
            if result and (option in first or result.is_complete)
        }
        return Comparison(campaign, known) if campaign.baseline in known else None

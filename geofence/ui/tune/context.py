"""What every view of the Tune payoffs page works with."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from geofence.analysis.campaign.answer import Answer, candidates, contenders
from geofence.analysis.campaign.comparison import Comparison
from geofence.analysis.campaign.question import Campaign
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
        return self.workspace.dataset.key, self.fences, self.settings, self.every_day.value

    def answer(self) -> Answer | None:
        """First on ever more people. Then the other methods and rivals join it, all at once."""
        campaign = self.campaign
        campaign.check()
        first = list(dict.fromkeys([campaign.baseline, *candidates(campaign)]))
        others = [option for option in contenders(campaign) if option not in first]
        results = self.watcher.results(
            *(list(map(campaign.evaluation, o)) for o in (first, others))
        )
        known = {
            option: result
            for option, result in zip(first + others, results, strict=True)
            if result and (option in first or result.is_complete)
        }
        return Answer(Comparison(campaign, known)) if campaign.baseline in known else None

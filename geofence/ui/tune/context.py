"""What every view of the Tune payoffs page works with."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from geofence.analysis.campaign.answer import Answer, candidates, contenders
from geofence.analysis.campaign.asking_curves import AskingCurves, curve_options, curve_stages
from geofence.analysis.campaign.comparison import Comparison
from geofence.analysis.campaign.question import ASKING_PERSON_DAYS, Campaign, Option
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
    is_about_asking: bool = False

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
        asks = self.is_about_asking or self.whole_campaign.may_ask
        return self.whole_campaign.within(ASKING_PERSON_DAYS if asks else USUAL_PERSON_DAYS)

    @property
    def campaign(self) -> Campaign:
        return self.whole_campaign if self.every_day.value else self.usual_campaign

    @property
    def question(self) -> Hashable:
        """All that the campaign's acts depend on."""
        campaign = self.campaign
        data = campaign.dataset.key, campaign.protocol, campaign.sample
        return data, self.fences, self.settings, campaign.fix_budget

    def answer(self) -> Answer | None:
        """First on ever more people. Then the other methods and rivals join it, all at once."""
        campaign = self.campaign
        # Curves that have been drawn cost nothing more, and go into the report.
        curves = curve_options(campaign) if self._curves_drawn.value == self.question else []
        comparison = self._comparison(candidates(campaign), [*contenders(campaign), *curves])
        return Answer(comparison) if comparison else None

    def curves(self) -> AskingCurves | None:
        """First the rivals', on ever more people. Then each forecast's joins them."""
        comparison = self._comparison(*curve_stages(self.campaign))
        curves = AskingCurves.so_far(comparison) if comparison else None
        if curves and curves.advised:
            self._curves_drawn.change(self.question)
        return curves

    @property
    def _curves_drawn(self) -> Binding[Hashable]:
        return remembered("curves_drawn", None)

    def _comparison(self, *stages: Sequence[Option]) -> Comparison | None:
        """A stage after the first counts only once it is whole."""
        campaign = self.campaign
        campaign.check()
        stage_of = {campaign.baseline: 0}
        for number, stage in enumerate(stages):
            stage_of |= {option: number for option in stage if option not in stage_of}
        runs = (list(map(campaign.evaluation, o)) for _, o in groupby(stage_of, stage_of.get))
        known = {
            option: result
            for option, result in zip(stage_of, self.watcher.results(*runs), strict=True)
            if result and (not stage_of[option] or result.is_complete)
        }
        return Comparison(campaign, known) if campaign.baseline in known else None

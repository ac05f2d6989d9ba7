"""One trip, one method and the user's fences: what was decided, and what it earned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofence.arrays import Array
from geofence.decision.curves import Curves
from geofence.decision.firing import schedule, uncancelled
from geofence.decision.methods import Method
from geofence.decision.screening import in_whole_blocks
from geofence.evaluation.batch import Batch
from geofence.evaluation.cases import Case
from geofence.evaluation.scoring import Count, Score, score, value
from geofence.evaluation.visits import Visits
from geofence.model.fences import Fence, FenceIndex
from geofence.model.settings import Settings
from geofence.predictors.forecast import Forecast
from geofence.predictors.routes import Routes

VISIBLE = 0.002  # Lower curves are not worth drawing, unless the matrix would act on them.


@dataclass(frozen=True, eq=False)
class Replay:
    """`steps` holds each curve's scheduled second, whether or not a newer fix cancelled it."""

    batch: Batch
    fences: Sequence[Fence]
    method: Method
    settings: Settings

    @property
    def case(self) -> Case:
        return self.batch.cases[0]

    @property
    def visits(self) -> Visits:
        return self.batch.visits

    @cached_property
    def curves(self) -> Curves:
        floor = min(VISIBLE, self.method.deciding_payoff(self.settings).floor)
        return self.batch.curves(self.method.predictor, floor)

    def forecasts(self) -> Iterator[Forecast]:
        """One for each deciding fix."""
        steps_s = self.settings.steps_s
        for _, some in self.batch.forecasts(self.method.predictor, in_whole_blocks(steps_s)):
            yield from (forecast.at(np.arange(len(steps_s))) for forecast in some)

    @cached_property
    def steps(self) -> Array:
        return schedule(self.curves, self.method, self.settings)

    @cached_property
    def score(self) -> Score:
        return score(uncancelled(self.curves, self.steps), self.visits, self.settings.cooldown_s)

    @cached_property
    def tally(self) -> Array:
        """One row for every fence."""
        tally = np.zeros((len(self.fences), len(Count)))
        tally[self.score.fences] = self.score.tally
        return tally

    def value(self, scoring: str) -> Array:
        """What each fence earned."""
        return value(self.tally, self.settings.payoff, scoring)

    def hit_s(self, fence: int) -> float:
        """When the fence was first hit, or infinity."""
        return next((t_s for t_s, _, inside in self.acts(fence) if inside), np.inf)

    def acts(self, fence: int) -> list[tuple[float, float, bool]]:
        """The time, probability and truth of each act under the cool-down."""
        attempts = self.score.attempts
        rows = self.score.fired & (attempts.fence == fence)
        columns = attempts.t_s[rows], attempts.p[rows], self.score.inside[rows]
        return list(zip(*(column.tolist() for column in columns), strict=True))


def replay(
    case: Case,
    fences: Sequence[Fence],
    method: Method,
    settings: Settings,
    routes: Routes | None = None,
) -> Replay:
    batch = Batch([case], settings, FenceIndex(fences), routes, for_display=True)
    return Replay(batch, fences, method, settings)

"""One trip, one method and the user's fences: what was decided, and what it earned."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import FenceIndex, LocalFences
from geofence.decision.methods import Method
from geofence.evaluation.cases import Case, Curves
from geofence.evaluation.scoring import Count, Score, schedule, score, uncancelled, value
from geofence.evaluation.thinning import thin
from geofence.evaluation.visits import Visits
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors import make_predictor
from geofence.predictors.forecast import Forecast
from geofence.predictors.routes import Routes

VISIBLE = 0.002  # Lower curves are not worth drawing, unless the matrix would act on them.
NEAR_M = 10_000


@dataclass(frozen=True, eq=False)
class Replay:
    """`steps` holds each curve's scheduled second, whether or not a newer fix cancelled it."""

    case: Case
    fences: Sequence[Fence]
    method: Method
    settings: Settings
    curves: Curves
    visits: Visits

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

    def acts(self, fence: int) -> list[tuple[float, float, bool]]:
        """The time, probability and truth of each act under the cool-down."""
        attempts = self.score.attempts
        rows = self.score.fired & (attempts.fence == fence)
        columns = attempts.t_s[rows], attempts.p[rows], self.score.inside[rows]
        return list(zip(*(column.tolist() for column in columns), strict=True))


def whole_trip(trip: Trip, settings: Settings) -> Case:
    """The trip thinned for a replay, in which every interval is scored."""
    frame = trip.frame()
    track = trip.track(frame)
    return Case(trip, frame, track, thin(track, settings, trip.id))


def forecast_all(
    cases: Iterable[Case], predictor: str, settings: Settings, routes: Routes | None
) -> Iterator[Forecast]:
    """One forecast for each deciding fix of each case. Fitting is batched across them all."""
    windows = [window for case in cases for window in case.windows(settings.lookback_s)]
    return make_predictor(predictor, settings, routes).forecast(windows, settings.steps_s)


def display_floor(method: Method, settings: Settings) -> float:
    return min(VISIBLE, method.deciding_payoff(settings).floor)


def replay(
    case: Case,
    fences: Sequence[Fence],
    method: Method,
    settings: Settings,
    routes: Routes | None = None,
) -> Replay:
    layout = LocalFences(FenceIndex(fences), case.frame)
    forecasts = forecast_all([case], method.predictor, settings, routes)
    curves = case.curves(layout, forecasts, display_floor(method, settings), len(settings.steps_s))
    return Replay(case, fences, method, settings, curves, case.visits(layout))


def distance_warning(trips: Sequence[Trip], fences: Sequence[Fence]) -> str | None:
    """A warning if there are fences, and all of them are far from every trip."""
    if not (trips and fences):
        return None
    index = FenceIndex(fences)
    for trip in trips:
        extent_m = np.hypot(*trip.frame().to_xy(trip.lon, trip.lat).T).max()
        if len(index.near(trip.lon[0], trip.lat[0], extent_m + NEAR_M)):
            return None
    return (
        "No fence is near any trip. Are they for the same place, "
        "and are latitude and longitude the right way round in both?"
    )

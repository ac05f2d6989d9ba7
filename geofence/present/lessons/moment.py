"""One decision out of a replay: a fix, its forecast, and what the first fence made of it."""

from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.evaluation.replay import Replay
from geofence.geometry.shapes import Shape
from geofence.model.trips import Track
from geofence.predictors.forecast import Forecast


@dataclass(frozen=True, eq=False)
class Moment:
    """Its clock reads 0 at the fix. `visit_s` is when the user truly enters and leaves."""

    fixes: Track
    track: Track
    fence: Shape
    forecast: Forecast
    p: Array
    visit_s: tuple[float, float]
    next_fix_s: float

    @classmethod
    def before_entry(cls, replay: Replay) -> "Moment":
        """At the last fix before the user enters."""
        case, visits = replay.case, replay.visits
        index = int(np.searchsorted(case.fixes.t_s, visits.start_s[0])) - 1
        fix_s = case.fixes.t_s[index]
        forecast = list(replay.forecasts())[index]
        fence = replay.fences[0].shape(case.frame)
        fixes, track = (
            Track(whole.t_s - fix_s, whole.xy_m, whole.accuracy_m)
            for whole in (case.fixes[: index + 1], case.track)
        )
        visit_s = (visits.start_s[0] - fix_s, visits.end_s[0] - fix_s)
        p, next_fix_s = forecast.probability(fence), case.fixes.t_s[index + 1] - fix_s
        return cls(fixes, track, fence, forecast, p, visit_s, next_fix_s)

    def outcome(self, t_s: float) -> str:
        if t_s > self.next_fix_s:
            return f"cancelled by a new fix at {self.next_fix_s:.0f} s"
        return "a hit" if self.visit_s[0] <= t_s <= self.visit_s[1] else "a false act"

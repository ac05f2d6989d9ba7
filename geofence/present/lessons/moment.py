"""One decision out of a replay: a fix, its forecast, and what the first fence made of it."""

from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.evaluation.replay import Replay
from geofence.geometry.shapes import Shape
from geofence.model.trips import Track
from geofence.predictors.forecast import Forecast
from geofence.present.charts.lessons_parts import Act


@dataclass(frozen=True, eq=False)
class Moment:
    """Its clock reads 0 at the fix, `fix_s` into the trip. `visit_s` is the true entry and exit."""

    fix_s: float
    fixes: Track
    track: Track
    fence: Shape
    forecast: Forecast
    p: Array
    visit_s: tuple[float, float]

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
        return cls(fix_s, fixes, track, fence, forecast, _curve(replay, fix_s), visit_s)

    def act(self, replay: Replay) -> Act:
        """Read from the replay, since another fix's forecast may be the one that fires."""
        attempts = replay.score.attempts
        fix_s, t_s = attempts.fix_s[0], attempts.t_s[0]
        is_hit = bool(replay.score.inside[0])
        return Act(fix_s - self.fix_s, round(t_s - fix_s), _curve(replay, fix_s), is_hit)


def _curve(replay: Replay, fix_s: float) -> Array:
    curves = replay.curves
    [row] = np.flatnonzero((curves.fence == 0) & (curves.fix_s == fix_s))
    return curves.p[row].astype(float)

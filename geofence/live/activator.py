"""The method on a live stream of fixes."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from numbers import Real

import numpy as np

from geofence.decision.layouts import FenceIndex, LocalFences
from geofence.decision.methods import Method
from geofence.decision.rules import NEVER, RULES
from geofence.errors import InputError, require_between
from geofence.evaluation.cases import live_curves
from geofence.evaluation.scoring import has_cooled
from geofence.evaluation.visits import INSTANT_S
from geofence.geometry.projection import Frame
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.model.trips import Track, Trip
from geofence.predictors import make_predictor
from geofence.predictors.base import window_at
from geofence.predictors.routes import Routes

RECENTRE_M = 500_000  # Further from its origin, the local plane stretches by over 0.1%.
MOST_FIXES = 10_000


@dataclass(frozen=True)
class Act:
    """`fence` fires at `time_s`, when the user is inside with probability `p`."""

    fence: Fence
    time_s: float
    p: float


class Activator:
    """Schedules, cancels and emits one user's acts, in bounded memory.

    Times are seconds on any one clock, or datetimes with a zone. The `history` predictor learns
    from the trips in `history`, leaving out those of `user`.
    """

    def __init__(
        self,
        fences: Iterable[Fence],
        settings: Settings | None = None,
        method: str = "kalman:lookahead",
        *,
        history: Iterable[Trip] = (),
        user: str | None = None,
    ) -> None:
        fences = list(fences) if isinstance(fences, Iterable) else [fences]
        if not all(isinstance(fence, Fence) for fence in fences):
            raise InputError("Each fence must be a Fence, as read_fences gives.")
        if not isinstance(settings, Settings | None):
            raise InputError("The settings must be a Settings, as read_settings gives.")
        self._index = FenceIndex(fences)
        self._settings = settings or Settings()
        self._method = Method.parse(method)
        self._user = user
        self._predictor = make_predictor(
            self._method.predictor, self._settings, Routes(list(history))
        )
        self._layout: LocalFences | None = None
        self._fixes: deque[tuple[float, float, float, float]] = deque(maxlen=MOST_FIXES)
        self._armed: set[int] = set()
        self._pending: dict[int, Act] = {}
        self._last_act_s: dict[int, float] = {}

    @property
    def pending(self) -> list[Act]:
        """The scheduled acts, soonest first. Call `poll` when the first one is due."""
        return sorted(self._pending.values(), key=lambda act: act.time_s)

    def poll(self, time: float | datetime) -> list[Act]:
        """Emit the acts that are due by `time`. Each is emitted once."""
        now_s = _seconds(time) + INSTANT_S
        due = {fence: act for fence, act in self._pending.items() if act.time_s <= now_s}
        for fence, act in due.items():
            del self._pending[fence]
            self._last_act_s[fence] = act.time_s
        return sorted(due.values(), key=lambda act: act.time_s)

    def update(
        self, time: float | datetime, lon: float, lat: float, accuracy_m: float | None = None
    ) -> list[Act]:
        """Take a fix: emit what was due, cancel the rest, decide anew, and emit what is due now."""
        time_s = _seconds(time)
        require_between("The longitude", lon, -360, 360)
        require_between("The latitude", lat, -90, 90)
        if self._fixes and time_s <= self._fixes[-1][0]:
            raise InputError("A fix must be later than the one before it. This one was ignored.")
        self._fixes.append((time_s, lon, lat, _known_accuracy_m(accuracy_m)))
        due = self.poll(time_s)
        while len(self._fixes) > 2 and self._fixes[0][0] < time_s - self._settings.lookback_s - 1:
            self._fixes.popleft()
        self._pending = self._decide(self._layout_around(lon, lat))
        return due + self.poll(time_s)

    def _layout_around(self, lon: float, lat: float) -> LocalFences:
        if self._layout is None or np.hypot(*self._layout.frame.to_xy(lon, lat)[0]) > RECENTRE_M:
            self._layout = LocalFences(self._index, Frame(lon, lat))
        return self._layout

    def _decide(self, layout: LocalFences) -> dict[int, Act]:
        settings, steps_s = self._settings, self._settings.steps_s
        time_s, lon, lat, accuracy_m = np.array(self._fixes).T
        fixes = Track(time_s, layout.frame.to_xy(lon, lat), accuracy_m)
        self._armed.update(layout.armed_at(fixes[-1:]))
        window = window_at(
            fixes, len(fixes) - 1, settings.lookback_s, layout.frame, None, self._user
        )
        forecast = next(self._predictor.forecast([window], steps_s))
        payoff = self._method.deciding_payoff(settings)
        fences, p = live_curves(layout, forecast, payoff.floor, sorted(self._armed), len(steps_s))
        steps = RULES[self._method.rule](p, payoff, settings.rate_per_min)
        return {
            fence: Act(self._index.fences[fence], float(time_s[-1] + step), float(curve[step]))
            for fence, curve, step in zip(fences.tolist(), p, steps, strict=True)
            if step != NEVER
            and has_cooled(time_s[-1] + step, self._last_act_s.get(fence), settings.cooldown_s)
        }


def _known_accuracy_m(accuracy_m: float | None) -> float:
    """Phones report an unknown accuracy as nothing, zero, a negative number or NaN."""
    if accuracy_m is None:
        return np.nan
    if not isinstance(accuracy_m, Real):
        raise InputError("The accuracy must be a number of metres, or None.")
    return float(accuracy_m) if 0 < float(accuracy_m) < np.inf else np.nan


def _seconds(time: float | datetime) -> float:
    if isinstance(time, datetime):
        if time.tzinfo is None:
            raise InputError("A datetime needs a time zone.")
        return time.timestamp()
    require_between("The time in seconds", time, -1e12, 1e12)
    return float(time)

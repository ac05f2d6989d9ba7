"""The method on a live stream of fixes."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from numbers import Real

import numpy as np

from geofence.decision.curves import Curves, Intervals, live_curves
from geofence.decision.firing import has_cooled, schedule
from geofence.decision.layouts import LocalFences
from geofence.decision.methods import Method
from geofence.decision.rules import NEVER
from geofence.errors import InputError, require_between
from geofence.geometry.projection import Frame
from geofence.model.fences import Fence, FenceIndex
from geofence.model.settings import Settings
from geofence.model.trips import INSTANT_S, Track, Tracks, Trip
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
        self._frame: Frame | None = None
        self._layout: LocalFences
        self._fixes: deque[tuple[float, float, float, float]] = deque(maxlen=MOST_FIXES)
        self._armed = np.empty(0, np.int64)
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
        self._pending = self._decide(self._frame_around(lon, lat))
        return due + self.poll(time_s)

    def _frame_around(self, lon: float, lat: float) -> Frame:
        if self._frame is None or np.hypot(*self._frame.to_xy(lon, lat)[0]) > RECENTRE_M:
            self._frame = Frame(lon, lat)
            self._layout = LocalFences(self._index, Frame.join([self._frame]))
        return self._frame

    def _decide(self, frame: Frame) -> dict[int, Act]:
        settings, steps_s, layout = self._settings, self._settings.steps_s, self._layout
        time_s, lon, lat, accuracy_m = np.array(self._fixes).T
        fixes = Track(time_s, frame.to_xy(lon, lat), accuracy_m)
        self._armed = np.union1d(self._armed, layout.armed(Tracks([fixes[-1:]]))[0])
        window = window_at(fixes, len(fixes) - 1, settings.lookback_s, frame, None, self._user)
        curves = live_curves(
            layout,
            self._predictor.forecast([window], steps_s),
            Intervals(np.zeros(1, np.int64), np.zeros(1), np.full(1, np.inf)),
            (self._armed, np.zeros(len(self._armed))),
            self._method.deciding_payoff(settings).floor,
            len(steps_s),
        )
        curves = Curves.join([curves], len(steps_s))
        planned = curves.fence.tolist(), curves.p, schedule(curves, self._method, settings)
        return {
            fence: Act(self._index.fences[fence], float(time_s[-1] + step), float(curve[step]))
            for fence, curve, step in zip(*planned, strict=True)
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

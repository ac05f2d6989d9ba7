"""The method on a live stream of fixes."""

from collections import deque
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from math import inf
from numbers import Real

import numpy as np

from geofence.arrays import Array
from geofence.decision.fence_rules import FenceRules
from geofence.decision.firing import Attempt, Fate, Firing
from geofence.decision.layouts import LocalFences
from geofence.decision.methods import Method
from geofence.decision.planning import Situation, attempts, lowest_floor, needs_presence
from geofence.decision.presence import Presence
from geofence.decision.stream import REST_S, Stream
from geofence.errors import InputError, require_between
from geofence.geometry.projection import PLANE_REACH_M, Frame, geocentric
from geofence.model.belief import Belief, Reading
from geofence.model.fences import Fence, FenceIndex
from geofence.model.settings import Settings
from geofence.model.trips import INSTANT_S, Track, Trip
from geofence.predictors import make_predictor
from geofence.predictors.base import window_at
from geofence.predictors.forecast import Forecasts
from geofence.predictors.routes import Routes

MOST_FIXES = 10_000
# A fix after a leap this long may be misdated, until so many more have followed it.
LEAP_S, TRUSTED_AFTER = 3600.0, 5


@dataclass(frozen=True)
class Act:
    """`fence` fires at `time_s`, and is a hit with probability `p`."""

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
        self._settings = settings or Settings()
        self._rules = FenceRules(FenceIndex(fences), self._settings)
        self._method = Method.parse(method)
        self._user = user
        self._predictor = make_predictor(
            self._method.predictor, self._settings, Routes(list(history))
        )
        self._frame: Frame | None = None
        self._layout: LocalFences
        self._fixes: deque[tuple[float, float, float, float]] = deque(maxlen=MOST_FIXES)
        self._belief, self._presence = Belief(self._settings.sigma_m), Presence.nowhere()
        self._firing = Firing(self._method, self._settings, self._rules)
        self._planned: list[Attempt] = []
        self._leap: _Leap | None = None

    @property
    def pending(self) -> list[Act]:
        """The scheduled acts, soonest first. Call `poll` when the first one is due."""
        return [self._act(each) for each in self._planned if self._firing.fate(each) == Fate.SENT]

    def poll(self, time: float | datetime) -> list[Act]:
        """Emit the acts that are due by `time`. Each is emitted once."""
        now_s = _seconds(time) + INSTANT_S
        due = [attempt for attempt in self._planned if attempt.t_s <= now_s]
        del self._planned[: len(due)]
        return [self._act(each) for each in due if self._firing.take(each) == Fate.SENT]

    def update(
        self, time: float | datetime, lon: float, lat: float, accuracy_m: float | None = None
    ) -> list[Act]:
        """Take a fix: emit what was due, cancel the rest, decide anew, and emit what is due now.

        An impossible or very poor fix only tells the time.
        """
        time_s, accuracy_m = _seconds(time), _known_accuracy_m(accuracy_m)
        require_between("The longitude", lon, -360, 360)
        require_between("The latitude", lat, -90, 90)
        self._check_order(time_s)
        due, belief = self.poll(time_s), copy(self._belief)
        reading = Reading(time_s, geocentric(lon, lat).tolist(), np.nan_to_num(accuracy_m))
        if belief.is_null_island(lon, lat) or not self._belief.accepts(reading):
            return due
        self._note_leap(time_s, belief)
        self._fixes.append((time_s, lon, lat, accuracy_m))
        needed_s = time_s - max(self._settings.lookback_s, REST_S) - 1
        while len(self._fixes) > 2 and self._fixes[1][0] < needed_s:
            self._fixes.popleft()
        self._planned = self._decide(self._frame_around(lon, lat))
        return due + self.poll(time_s)

    @property
    def _latest_s(self) -> float:
        return self._fixes[-1][0] if self._fixes else -inf

    def _note_leap(self, time_s: float, belief: Belief) -> None:
        if time_s - self._latest_s > LEAP_S:
            self._leap = _Leap(self._latest_s, time_s, self._fixes.copy(), belief, self._presence)
        elif self._leap:
            self._leap.followers += 1
            self._leap = self._leap if self._leap.followers < TRUSTED_AFTER else None

    def _check_order(self, time_s: float) -> None:
        """A fix that falls well inside a recent leap shows that the leap was a wrong clock."""
        if (leap := self._leap) and leap.from_s < time_s < leap.to_s - LEAP_S:
            self._fixes, self._belief, self._presence = leap.fixes, leap.belief, leap.presence
            self._planned, self._leap = [], None
            self._firing.forget_after(leap.to_s - INSTANT_S)
        if time_s <= self._latest_s:
            raise InputError("A fix must be later than the one before it. This one was ignored.")

    def _frame_around(self, lon: float, lat: float) -> Frame:
        if self._frame is None or np.hypot(*self._frame.to_xy(lon, lat)[0]) > PLANE_REACH_M:
            self._frame, index = Frame(lon, lat), self._rules.index.widened(self._settings.widen_m)
            self._layout = LocalFences(index, Frame.join([self._frame]))
        return self._frame

    def _decide(self, frame: Frame) -> list[Attempt]:
        settings, rules, method = self._settings, self._rules, self._method
        time_s, lon, lat, accuracy_m = np.array(self._fixes).T
        fixes, latest = Track(time_s, frame.to_xy(lon, lat), accuracy_m), len(time_s) - 1
        stream = Stream.of([fixes], settings.sigma_m)
        if needs_presence(rules):
            self._presence = self._presence.after(self._layout, stream[-1:]).latest()

        def forecaster(rows: Array, steps_s: Array) -> Iterator[tuple[slice, Forecasts]]:
            if len(rows):
                window = window_at(fixes, latest, settings.lookback_s, frame, None, self._user)
                yield slice(1), self._predictor.forecast([window], steps_s)

        now = Situation(settings, self._layout, rules, stream, np.array([latest]), self._presence)
        floor = lowest_floor(method, settings, rules)
        found = now.predict(method.predictor, forecaster, floor, cancelled_too=True)
        planned = attempts([found.moving, found.still], method, settings, rules)
        return planned.in_turn(rules.hit_values(settings.payoff))[1]

    def _act(self, attempt: Attempt) -> Act:
        return Act(self._rules.index.fences[attempt.fence], attempt.t_s, attempt.p)


@dataclass
class _Leap:
    """A long silence, and what was known before it."""

    from_s: float
    to_s: float
    fixes: deque[tuple[float, float, float, float]]
    belief: Belief
    presence: Presence
    followers: int = 0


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

"""All that is known of one person. Arrays are replaced and never changed, so copies share them."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from geofence.arrays import Array
from geofence.decision.asking import Asker
from geofence.decision.fence_rules import FenceRules
from geofence.decision.firing import Attempt, Firing
from geofence.decision.methods import Method
from geofence.decision.presence import Presence
from geofence.decision.triggers import HABIT_S
from geofence.geometry.projection import PLANE_REACH_M, Frame
from geofence.live.acts import Plan
from geofence.live.fixes import Fix
from geofence.model.belief import Belief
from geofence.model.trips import Track

MOST_FIXES = 10_000
NO_FIXES, NOWHERE = np.empty((0, 4)), Presence.nowhere()
REMOVED = -1


@dataclass(eq=False, slots=True)
class State:
    """`fixes` has the recent ones as rows of time, x, y and accuracy, in the plane `frame`.

    The present trip began at `trip_from_s`. `stay` is the time, x and y of their arrival where they
    are now, and its time is infinite once that has ended a trip. `own_trips` is for `routine`.
    """

    belief: Belief
    firing: Firing
    asker: Asker | None
    frame: Frame | None = None
    fixes: Array = field(default_factory=lambda: NO_FIXES)
    presence: Presence = NOWHERE
    planned: tuple[Plan, ...] = ()
    trip_from_s: float = -inf
    stay: tuple[float, float, float] | None = None
    own_trips: Array | None = None

    @classmethod
    def blank(cls, method: Method, rules: FenceRules) -> "State":
        firing = Firing(method, rules.settings, rules)
        asker = Asker(rules, firing) if rules.settings.ask else None
        return cls(Belief(rules.settings.sigma_m), firing, asker)

    @property
    def latest_s(self) -> float:
        return float(self.fixes[-1, 0]) if len(self.fixes) else -inf

    @property
    def track(self) -> Track:
        return Track(self.fixes[:, 0], self.fixes[:, 1:3], self.fixes[:, 3])

    @property
    def firings(self) -> list[Firing]:
        """The method's own, and the one that the distance rule keeps."""
        has_other = self.asker and self.asker.firing is not self.firing
        return [self.firing, self.asker.firing] if self.asker and has_other else [self.firing]

    def add(self, fix: Fix, plane_at: Callable[[float, float], Frame]) -> None:
        frame = self.frame or plane_at(fix.lon, fix.lat)
        xy_m, earlier = frame.to_xy(fix.lon, fix.lat)[0], self.fixes[1 - MOST_FIXES :]
        if np.hypot(*xy_m) > PLANE_REACH_M:
            places, frame = frame.to_lonlat(earlier[:, 1:3]), plane_at(fix.lon, fix.lat)
            xy_m, earlier, self.stay = frame.to_xy(fix.lon, fix.lat)[0], earlier.copy(), None
            earlier[:, 1:3] = frame.to_xy(*places.T)
        self.frame = frame
        self.fixes = np.concatenate([earlier, [[fix.time_s, *xy_m, fix.accuracy_m]]])

    def keep_fixes_from(self, time_s: float) -> None:
        """And the one before, which shows how long a gap they follow."""
        first = min(int(self.fixes[:, 0].searchsorted(time_s)) - 1, len(self.fixes) - 2)
        if first > 0:
            self.fixes = self.fixes[first:].copy()

    def drop_the_past(self, rules: FenceRules) -> None:
        """Whatever can bear on no later act, so that memory does not grow with the shops passed."""
        seen, now_s, on_exit = self.presence, self.latest_s, rules.index.on_exit
        is_here, silence_s = seen.fix_s == now_s, rules.settings.silence_s
        if not is_here.all():
            self.presence = seen[is_here | on_exit[seen.fence] | (seen.longest_s >= HABIT_S)]
        here = seen.fence[is_here].tolist()

        def is_over(act: Attempt) -> bool:
            has_cooled = now_s - act.t_s > max(silence_s, act.grace_s)
            return has_cooled and act.fence not in here and not on_exit[act.fence]

        for firing in self.firings:
            firing.release(is_over)

    def under(self, method: Method, rules: FenceRules, numbers: Array | None = None) -> "State":
        """A copy for these fences. `numbers` has each earlier fence's new one, or REMOVED."""
        blank = State.blank(method, rules)
        new = replace(self, belief=copy(self.belief), firing=blank.firing, asker=blank.asker)
        if new.asker and (old := self.asker):
            new.asker = replace(old, rules=rules, firing=new.firing)
        for mine, its in zip(self.firings, new.firings, strict=True):
            memory = mine.memory
            acts, chances = (_renumbered(each, numbers) for each in memory[:2])
            its.recall(memory._replace(acts=acts, chances=chances))
        if numbers is not None:
            new._renumber(numbers)
        return new

    def _renumber(self, numbers: Array) -> None:
        self.planned = tuple(
            Plan(attempt, plan.expires_s)
            for plan in self.planned
            for attempt in _renumbered([plan.attempt], numbers)
        )
        if len(self.presence):
            fence = numbers[self.presence.fence]
            order = fence.argsort()
            self.presence = replace(self.presence, fence=fence)[order[fence[order] != REMOVED]]
        if self.asker and (wanted := self.asker.wanted) and wanted.fence is not None:
            number = int(numbers[wanted.fence])
            self.asker.wanted = wanted._replace(fence=None if number == REMOVED else number)


def _renumbered(attempts: list[Attempt], numbers: Array | None) -> list[Attempt]:
    if numbers is None:
        return attempts
    moved = (attempt._replace(fence=int(numbers[attempt.fence])) for attempt in attempts)
    return [attempt for attempt in moved if attempt.fence != REMOVED]

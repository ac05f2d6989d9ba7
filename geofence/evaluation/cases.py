"""A case is one trip, or one person, as a phone saw it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofence.arrays import Array
from geofence.decision.asking import Ask
from geofence.decision.fix_worth import DELAY_S
from geofence.geometry.projection import Frame
from geofence.model.trips import Track, Trip
from geofence.predictors.base import Window, window_at


@dataclass(frozen=True, eq=False)
class Case:
    """Fixes before `scored_from_s` are look-back only. The clock starts at the trip's first point.

    A person's track holds only within the spans of `known_s` (K, 2), and may have no fix at all.
    A trip has no such spans, and its last fix decides nothing. `asks` got it more fixes.
    """

    trip: Trip
    frame: Frame
    track: Track
    fixes: Track
    scored_from_s: float = 0.0
    known_s: Array | None = None
    asks: tuple[Ask, ...] = ()

    @property
    def asked_s(self) -> Array:
        """When the asked fixes came."""
        return np.array([ask.t_s + DELAY_S for ask in self.asks], float)

    @property
    def epoch_s(self) -> float:
        return float(self.trip.time_s[0])

    @property
    def is_person(self) -> bool:
        return self.known_s is not None

    @property
    def gaps_s(self) -> Array:
        """The spans in which nothing is known, (K − 1, 2)."""
        return self.scored_s.ravel()[1:-1].reshape(-1, 2)

    @property
    def scored_s(self) -> Array:
        """The spans of time that count, (K, 2)."""
        whole_s = np.array([[self.scored_from_s, self.track.t_s[-1]]])
        return whole_s if self.known_s is None else self.known_s

    @cached_property
    def deciding(self) -> range:
        """The indices of the fixes that start a scored interval."""
        first = int(np.searchsorted(self.fixes.t_s, self.scored_from_s))
        return range(first, len(self.fixes) - (self.known_s is None))

    def window(self, fix: int, lookback_s: float) -> Window:
        whose = self.trip.id, self.trip.user
        return window_at(self.fixes, fix, lookback_s, self.frame, *whose, self.epoch_s)

    def windows(self, lookback_s: float) -> list[Window]:
        return [self.window(fix, lookback_s) for fix in self.deciding]

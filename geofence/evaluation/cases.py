"""A case is one trip as a phone saw it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofence.geometry.projection import Frame
from geofence.model.trips import Track, Trip
from geofence.predictors.base import Window, window_at


@dataclass(frozen=True, eq=False)
class Case:
    """Fixes before `scored_from_s` are look-back only, and the last fix decides nothing."""

    trip: Trip
    frame: Frame
    track: Track
    fixes: Track
    scored_from_s: float = 0.0

    @cached_property
    def deciding(self) -> range:
        """The indices of the fixes that start a scored interval."""
        return range(int(np.searchsorted(self.fixes.t_s, self.scored_from_s)), len(self.fixes) - 1)

    def windows(self, lookback_s: float) -> list[Window]:
        whose = (self.frame, self.trip.id, self.trip.user)
        return [window_at(self.fixes, index, lookback_s, *whose) for index in self.deciding]

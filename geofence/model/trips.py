"""A trip on the globe, and a track in local metres."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geofence.arrays import Array
from geofence.geometry.projection import Frame, unwrap


@dataclass(frozen=True, eq=False)
class Track:
    """Points in time order: `t_s` (N,), `xy_m` (N, 2) and `accuracy_m` (N,), NaN when unknown."""

    t_s: Array
    xy_m: Array
    accuracy_m: Array

    def __len__(self) -> int:
        return len(self.t_s)

    def __getitem__(self, index: slice | Array) -> "Track":
        return Track(self.t_s[index], self.xy_m[index], self.accuracy_m[index])

    def at(self, t_s: Array) -> Array:
        """Positions at any times, moving straight and at constant speed between points."""
        return np.column_stack([np.interp(t_s, self.t_s, axis) for axis in self.xy_m.T])


@dataclass(frozen=True, eq=False)
class Trip:
    """One journey. `time_s` counts from 1970 in UTC and rises strictly."""

    id: str
    time_s: Array
    lon: Array
    lat: Array
    accuracy_m: Array
    user: str | None = None

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, index: slice | Array) -> "Trip":
        columns = (self.time_s, self.lon, self.lat, self.accuracy_m)
        time_s, lon, lat, accuracy_m = (column[index] for column in columns)
        return Trip(self.id, time_s, lon, lat, accuracy_m, self.user)

    @property
    def driver(self) -> str:
        """The unit of independence: the user, or the trip itself when no user is known."""
        return f"trip {self.id}" if self.user is None else f"user {self.user}"

    @property
    def duration_s(self) -> float:
        return float(self.time_s[-1] - self.time_s[0])

    @cached_property
    def median_gap_s(self) -> float:
        return float(np.median(np.diff(self.time_s))) if len(self) > 1 else 0.0

    def frame(self, index: int = 0) -> Frame:
        """The local plane around one of the points."""
        return Frame(float(self.lon[index]), float(self.lat[index]))

    def track(self, frame: Frame) -> Track:
        """The trip in a local plane, on a clock that starts at its first point."""
        return Track(self.time_s - self.time_s[0], frame.to_xy(self.lon, self.lat), self.accuracy_m)

    def resampled(self, step_s: float) -> "Trip":
        """The same journey with a point every `step_s` seconds."""
        time_s = self.time_s[0] + step_s * np.arange(int(self.duration_s / step_s + 1e-6) + 1)
        lon = np.interp(time_s, self.time_s, unwrap(self.lon, self.lon[0]))
        lat = np.interp(time_s, self.time_s, self.lat)
        latest = np.searchsorted(self.time_s, time_s, side="right") - 1
        return replace(self, time_s=time_s, lon=lon, lat=lat, accuracy_m=self.accuracy_m[latest])

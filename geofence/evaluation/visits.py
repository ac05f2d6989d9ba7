"""When the user truly was inside."""

from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array, run_starts
from geofence.geometry.shapes import Shape, overlaps
from geofence.model.trips import Track

INSTANT_S = 1e-6


@dataclass(frozen=True, eq=False)
class Visits:
    """One row a visit, ordered by fence and time. `end_s` is infinite if the trip ends inside."""

    fence: Array
    start_s: Array
    end_s: Array

    def __getitem__(self, index: Array) -> "Visits":
        return Visits(self.fence[index], self.start_s[index], self.end_s[index])

    @classmethod
    def join(cls, parts: list["Visits"]) -> "Visits":
        empty = cls(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))
        columns = zip(*(vars(part).values() for part in [empty, *parts]), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def since(self, t_s: float) -> "Visits":
        """As if the trip began at `t_s`."""
        left = self[self.end_s > t_s]
        return Visits(left.fence, np.maximum(left.start_s, t_s), left.end_s)


def between_crossings(track: Track, segment: Array, fraction: Array) -> tuple[Array, Array]:
    """Cut a track at its crossings: each stretch's start time, and a point in the middle of it."""
    crossings_s = track.t_s[segment] + fraction * np.diff(track.t_s)[segment]
    cuts_s = np.unique(np.concatenate([track.t_s[[0, -1]], crossings_s]))
    cuts_s = cuts_s[np.diff(cuts_s, prepend=-np.inf) > INSTANT_S]
    if len(cuts_s) == 1:
        return cuts_s, track.xy_m[:1]
    return cuts_s[:-1], track.at((cuts_s[:-1] + cuts_s[1:]) / 2)


def stays(start_s: Array, place: Array) -> Visits:
    """Merge consecutive stretches that are in the same place. The result is in time order."""
    changed = run_starts(place)
    return Visits(place[changed], start_s[changed], np.append(start_s[changed][1:], np.inf))


def visits_to(shape: Shape, track: Track, fence: int, on_exit: bool) -> Visits:
    """The stays inside a shape or, for an exit fence, the stays outside after being inside."""
    starts_m, ends_m = track.xy_m[:-1], track.xy_m[1:]
    near = overlaps(np.minimum(starts_m, ends_m), np.maximum(starts_m, ends_m), shape.box)
    segment, fraction = shape.crossings(starts_m[near], ends_m[near])
    start_s, middles_m = between_crossings(track, np.flatnonzero(near)[segment], fraction)
    inside = shape.contains(middles_m)
    counts = ~inside & np.logical_or.accumulate(inside) if on_exit else inside
    found = stays(start_s, np.where(counts, fence, -1))
    return found[found.fence == fence]

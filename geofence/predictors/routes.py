"""Past trips, indexed by place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geofence.arrays import Array, run_starts, runs
from geofence.geometry.projection import geocentric
from geofence.model.trips import Trip

SPACING_M = 30.0
MOST_POINTS = 4_000_000  # A larger set is spaced more widely, which bounds memory.
NEAR_M = 150.0
JUMP_M_PER_S = 70.0
GAP_BOUNDS_S = (30.0, 120.0)  # A gap is three times a trip's usual one, kept within these.


@dataclass(frozen=True, eq=False)
class Roads:
    """Every unbroken run of every trip, end to end, with a point each `spacing_m`.

    `xyz_m`, `clock_s` and `run` describe points; the clock rises throughout. `first`, `last`,
    `trip_id`, `user` and `driver` (a number) describe runs. A place between points has a fractional
    index.
    """

    spacing_m: float
    xyz_m: Array
    clock_s: Array
    run: Array
    first: Array
    last: Array
    trip_id: Array
    user: Array
    driver: Array
    tree: Any

    def interpolate(self, values: Array, index: Array) -> Array:
        below = np.minimum(index.astype(np.intp), len(values) - 2)
        share = (index - below).reshape(index.shape + (1,) * (values.ndim - 1))
        low = values.take(below, axis=0)
        return low + share * (values.take(below + 1, axis=0) - low)

    def index_at(self, clock_s: Array) -> Array:
        below = np.clip(np.searchsorted(self.clock_s, clock_s) - 1, 0, len(self.clock_s) - 2)
        low_s = self.clock_s[below]
        return below + (clock_s - low_s) / (self.clock_s[below + 1] - low_s)

    def passing(self, xyz_m: Array) -> tuple[Array, Array, Array]:
        """Each time that a run passes near one of the places (B, 3): which place, and the index
        and distance of the closest approach."""
        found = self.tree.query_radius(xyz_m, NEAR_M)
        place = np.repeat(np.arange(len(found)), [len(points) for points in found])
        point = np.concatenate([np.sort(points) for points in found])
        distance_m = np.linalg.norm(self.xyz_m[point] - xyz_m[place], axis=1)
        starts = run_starts(place) | run_starts(self.run[point])
        starts |= run_starts(point - np.arange(len(point)))
        nearest = np.lexsort((distance_m, starts.cumsum()))[starts]
        place, point = place[nearest], point[nearest]
        first, last = self.first[self.run[point]], self.last[self.run[point]]
        chord_m = self.xyz_m[np.minimum(point + 1, last)] - self.xyz_m[np.maximum(point - 1, first)]
        ahead_m = ((xyz_m[place] - self.xyz_m[point]) * chord_m).sum(axis=1) / (
            np.linalg.norm(chord_m, axis=1) + 1e-9
        )
        index = np.clip(point + np.clip(ahead_m / self.spacing_m, -0.5, 0.5), first, last)
        off_m = np.linalg.norm(self.interpolate(self.xyz_m, index) - xyz_m[place], axis=1)
        return place, index, off_m


class Routes:
    """The trips that `history` learns from. The index is built when it is first needed."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.trips = tuple(trips)

    def __reduce__(self) -> tuple[type["Routes"], tuple[Sequence[Trip]]]:
        return Routes, (self.trips,)  # The index is larger than the trips, and quick to rebuild.

    @cached_property
    def roads(self) -> Roads | None:
        """None if no trip went anywhere."""
        ordered = sorted(self.trips, key=lambda t: (t.id, t.driver, t.lon.tobytes()))
        parts = [(trip, *run) for trip in ordered for run in _unbroken(trip)]
        spacing_m = max(SPACING_M, sum(along_m[-1] for *_, along_m in parts) / MOST_POINTS)
        whose, spaced, start_s = [], [], 0.0
        for trip, t_s, xyz_m, along_m in parts:
            marks_m = np.arange(0, along_m[-1], spacing_m)
            if len(marks_m) > 2:
                columns = (*xyz_m.T, start_s + t_s)
                spaced.append(np.column_stack([np.interp(marks_m, along_m, c) for c in columns]))
                whose.append(trip)
                start_s += t_s[-1] + 1
        if not spaced:
            return None
        from sklearn.neighbors import KDTree  # Slow to import, and only this predictor needs it.

        points, counts = np.concatenate(spaced), np.array([len(run) for run in spaced])
        xyz_m = points[:, :3].copy()
        return Roads(
            spacing_m,
            xyz_m,
            clock_s=points[:, 3].copy(),
            run=np.repeat(np.arange(len(counts)), counts),
            first=counts.cumsum() - counts,
            last=counts.cumsum() - 1,
            trip_id=np.array([trip.id for trip in whose], dtype=object),
            user=np.array([trip.user for trip in whose], dtype=object),
            driver=np.unique([trip.driver for trip in whose], return_inverse=True)[1],
            tree=KDTree(xyz_m),
        )


def _unbroken(trip: Trip) -> Iterator[tuple[Array, Array, Array]]:
    """The runs between gaps and jumps: times and distances from each one's start, and places."""
    if len(trip) < 2:
        return
    xyz_m, gaps_s = geocentric(trip.lon, trip.lat), np.diff(trip.time_s)
    steps_m = np.linalg.norm(np.diff(xyz_m, axis=0), axis=1)
    broken = gaps_s > np.clip(3 * trip.median_gap_s, *GAP_BOUNDS_S)
    broken |= steps_m > JUMP_M_PER_S * gaps_s
    for run in runs(np.append(True, broken)):
        along_m = np.append(0, steps_m[run.start : run.stop - 1].cumsum())
        yield trip.time_s[run] - trip.time_s[run.start], xyz_m[run], along_m

"""The times that other people's trips passed a fix, and where they went."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geofence.arrays import Array
from geofence.geometry.projection import geocentric
from geofence.predictors.base import Window
from geofence.predictors.routes import Roads

MOST_NEARBY = 100


@dataclass(frozen=True, eq=False)
class Passes:
    """One row a pass, ordered by `window`, the index of the fix that it passed.

    It is at `index` in `roads`, and is followed forwards (`way` 1) or backwards (−1): oncoming
    traffic shows where the road goes, too. `axes` turns a geocentric offset from `fix_xyz_m` into
    a complex one in the window's plane.
    """

    roads: Roads
    window: Array
    index: Array
    way: Array
    fix_xyz_m: Array
    axes: Array

    def __getitem__(self, rows: Array) -> "Passes":
        return replace(self, window=self.window[rows], index=self.index[rows], way=self.way[rows])

    @property
    def run(self) -> Array:
        return self.roads.run[self.index.astype(np.intp)]

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The first and last index of each pass's run, as columns."""
        run = self.run[:, None]
        return self.roads.first[run], self.roads.last[run]

    @property
    def usual_m_per_s(self) -> Array:
        (first, last), roads = self.bounds, self.roads
        return (last - first) * roads.spacing_m / (roads.clock_s[last] - roads.clock_s[first])

    def room_m(self, way: int) -> Array:
        """How far each run goes on ahead (1) or behind (−1), as a column."""
        end = np.where(self.way[:, None] == way, *self.bounds[::-1])
        return np.abs(end - self.index[:, None]) * self.roads.spacing_m

    def place_m(self, ahead_m: Array) -> Array:
        """The points this far along each run, (P, N), as complex offsets from the fix."""
        xyz_m = self.roads.interpolate(self.roads.xyz_m, self._index_after(ahead_m))
        offset_m = xyz_m - self.fix_xyz_m[self.window, None]
        return (offset_m @ self.axes[self.window]).view(complex)[..., 0]

    def taken_s(self, ahead_m: Array) -> Array:
        """The time that each run took between the pass and the points this far along."""
        clock_s = self.roads.interpolate(self.roads.clock_s, self._index_after(ahead_m))
        return np.abs(clock_s - self._clock_s)

    def covered_m(self, t_s: Array) -> Array:
        """How far each run got in these times, (P, T), going on at its usual speed past its end."""
        wanted_s = self._clock_s + self.way[:, None] * t_s
        known_s = np.clip(wanted_s, *(self.roads.clock_s[end] for end in self.bounds))
        known_m = np.abs(self.roads.index_at(known_s) - self.index[:, None]) * self.roads.spacing_m
        return known_m + np.abs(wanted_s - known_s) * self.usual_m_per_s

    @property
    def _clock_s(self) -> Array:
        return self.roads.interpolate(self.roads.clock_s, self.index[:, None])

    def _index_after(self, ahead_m: Array) -> Array:
        steps = ahead_m * (self.way[:, None] / self.roads.spacing_m)
        return np.clip(self.index[:, None] + steps, *self.bounds)


def find_passes(roads: Roads, windows: Sequence[Window]) -> Passes:
    """The nearest passes of each window's latest fix, both ways, but none of its trip or user."""
    steps_m = np.array([[0, 0], [1, 0], [0, 1]])
    lonlat = np.array([w.frame.to_lonlat(w.fixes.xy_m[-1] + steps_m) for w in windows])
    corners_m = geocentric(lonlat[..., 0], lonlat[..., 1])
    axes = np.linalg.pinv(corners_m[:, 1:] - corners_m[:, :1])
    window, index, off_m = roads.passing(corners_m[:, 0])
    run = roads.run[index.astype(np.intp)]
    trip_id, user = np.array([(w.trip_id, w.user) for w in windows], dtype=object)[window].T
    named = np.array([w.user is not None for w in windows])[window]
    rows = np.flatnonzero((roads.trip_id[run] != trip_id) & ~(named & (roads.user[run] == user)))
    rows = np.repeat(rows[lowest(off_m[rows], window[rows], MOST_NEARBY)], 2)
    way = np.resize([1, -1], len(rows))
    return Passes(roads, window[rows], index[rows], way, corners_m[:, 0], axes)


def lowest(values: Array, group: Array, count: int) -> Array:
    """The rows of each group's `count` lowest values, ordered by group. Near ties go by row."""
    order = np.lexsort((values.round(4), group))
    rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return order[rank < count]

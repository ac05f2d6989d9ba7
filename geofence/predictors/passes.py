"""The times that other people's trips passed a fix, and how much each looks like this trip."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geofence.arrays import Array
from geofence.predictors.base import Window
from geofence.predictors.motion import Fixes, Motion
from geofence.predictors.routes import Roads
from geofence.projection import geocentric

MOST_NEARBY = 100
ROAD_WIDTH_M = 25.0
MOVED_M = 60.0  # An earlier fix nearer than this says nothing about the way the user came.
DETOURS = np.array([0.9, 1.03, 1.15, 1.35, 1.6, 2.0])  # Road distance over straight distance.
GLANCES_M = np.array([-60.0, 60.0, 500.0, 2000.0])
LOG_GAIT_RATIO = np.log(3.5)  # Speeds further apart than this are different ways of travelling.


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
        return replace(
            self, window=self.window[rows], index=self.index[rows], way=self.way[rows]
        )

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


def gait_mismatch(passes: Passes, motion: Motion) -> Array:
    """Zero unless one of the two is, say, walking and the other driving."""
    own_m_per_s = np.sqrt(2 * motion.energy.sum(axis=1))[passes.window]
    return np.maximum(np.abs(np.log(passes.usual_m_per_s[:, 0] / own_m_per_s)) - LOG_GAIT_RATIO, 0)


def likeness(passes: Passes, fixes: Fixes, motion: Motion) -> dict[str, Array]:
    """Named clues, each (P,), to whether the user will go where a pass went."""
    window = passes.window
    width_m = np.sqrt(ROAD_WIDTH_M**2 + motion.noise_m2)[window]
    here_m = passes.place_m(np.zeros(1))[:, 0]
    before_m, after_m, soon_m, later_m = passes.place_m(GLANCES_M).T - here_m
    velocity, sureness = motion.velocity[window], np.exp(-4 * motion.doubt)[window]
    heading = (velocity / (np.abs(velocity) + 1)).conj()
    trend = (motion.state[:, 2] / (np.abs(motion.state[:, 2]) + 1)).conj()[window]
    aligned = (_unit(after_m - before_m) * heading).real
    speed = np.abs(after_m - before_m) / (passes.taken_s(GLANCES_M[:2]).sum(axis=1) + 1e-3)
    oncoming = passes.way < 0
    clues = {
        "any": np.ones(len(window)),
        "off_road": _surprise(np.abs(here_m), width_m),
        "off_lane": _surprise(np.abs(here_m), width_m / 4),
        "oncoming": oncoming,
        "oncoming_fast": oncoming * np.log1p(speed / 10),
        "fast": np.log1p(speed / 10),
        "aligned": aligned,
        "aligned_surely": aligned * sureness,
        "sure": sureness,
        "speed_differs": sureness * np.abs(np.log((speed + 2) / (np.abs(velocity) + 2))),
        "keeps_heading": (soon_m * heading).real / GLANCES_M[2],
        "keeps_trend": (later_m * trend).real / GLANCES_M[3],
        "goes_far": np.abs(later_m) / GLANCES_M[3],
        "ends_soon": np.exp(-passes.room_m(1)[:, 0] / 500),
        "same_driver": np.log(_same_driver(passes)),
    }
    back_m = fixes.place_m - fixes.place_m[:, -1:]
    moved = np.abs(back_m) > MOVED_M
    newest = moved.shape[1] - 1 - moved[:, ::-1].argmax(axis=1)
    oldest = moved.argmax(axis=1)
    rows = np.arange(len(moved))
    distinct = fixes.t_s[rows, oldest] < fixes.t_s[rows, newest]
    for name, fix, known in (("last", newest, True), ("first", oldest, distinct)):
        found = _came_by(passes, back_m[rows, fix][window], -fixes.t_s[rows, fix][window], width_m)
        counts = (moved.any(axis=1) & known)[window]
        clues |= {f"{name}_{clue}": counts * value for clue, value in found.items()}
    return clues


def _came_by(passes: Passes, fix_m: Array, ago_s: Array, width_m: Array) -> dict[str, Array]:
    """How near each run came to an earlier fix on its way here, and how long ago."""
    straight_m = np.abs(fix_m) + 1
    behind_m = straight_m[:, None] * DETOURS
    path_m = passes.place_m(-behind_m) - fix_m[:, None]
    legs_m = np.diff(path_m, axis=1)
    share = np.clip(-(path_m[:, :-1] * legs_m.conj()).real / (np.abs(legs_m) ** 2 + 1e-6), 0, 1)
    misses_m = np.abs(path_m[:, :-1] + share * legs_m)
    leg = np.arange(len(fix_m)), misses_m.round(3).argmin(axis=1)
    room_m = passes.room_m(-1)[:, 0]
    road_m = np.minimum((behind_m[:, :-1] + share * np.diff(behind_m, axis=1))[leg], room_m)
    seen = np.minimum(room_m / straight_m, 1)
    miss_m = np.maximum(misses_m[leg] - (1 - seen) * straight_m, 0)
    pace = np.log((passes.taken_s(-road_m[:, None])[:, 0] + 10) / (seen * ago_s + 10))
    return {
        "known": np.ones(len(fix_m)),
        "far": np.log1p(straight_m / 300),
        "unseen": 1 - seen,
        "missed": _surprise(misses_m[leg], width_m + 0.02 * straight_m),
        "missed_widely": _surprise(miss_m, width_m + 0.3 * straight_m),
        "pace": pace,
        "pace_differs": np.abs(pace),
    }


def _same_driver(passes: Passes) -> Array:
    """How many passes of the same fix, the same way, are by each one's driver."""
    key = (passes.window * 2 + (passes.way > 0)) * len(passes.roads.first)
    _, group, counts = np.unique(
        key + passes.roads.driver[passes.run], return_inverse=True, return_counts=True
    )
    return counts[group]


def _surprise(distance_m: Array, scale_m: Array) -> Array:
    return np.log1p((distance_m / scale_m) ** 2)


def _unit(vector: Array) -> Array:
    return vector / (np.abs(vector) + 1e-6)

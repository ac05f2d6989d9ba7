"""How much a pass looks like the user's own trip."""

from collections.abc import Iterator

import numpy as np

from geofence.arrays import Array
from geofence.predictors.motion import Fixes, Motion, unit
from geofence.predictors.network import centred
from geofence.predictors.passes import Passes

ROAD_WIDTH_M = 25.0
MOVED_M = 60.0  # An earlier fix nearer than this says nothing about the way the user came.
DETOURS = np.array([0.9, 1.03, 1.15, 1.35, 1.6, 2.0])  # Road distance over straight distance.
GLANCES_M = np.array([-60.0, 60.0, 500.0, 2000.0])
LOG_GAIT_RATIO = np.log(3)  # Speeds further apart than this are different ways of travelling.


def gait_mismatch(passes: Passes, motion: Motion) -> Array:
    """Zero unless one of the two is, say, walking and the other driving."""
    own_m_per_s = np.sqrt(2 * motion.energy.sum(axis=1))[passes.window]
    return np.maximum(np.abs(np.log(passes.usual_m_per_s[:, 0] / own_m_per_s)) - LOG_GAIT_RATIO, 0)


def clues(passes: Passes, motion: Motion) -> Array:
    """For each pass, a row of clues to whether the user will go where it went, and how fast."""
    window = passes.window
    width_m = np.sqrt(ROAD_WIDTH_M**2 + motion.noise_m2)[window]
    here_m = passes.place_m(np.zeros(1))[:, 0]
    before_m, after_m, soon_m, later_m = passes.place_m(GLANCES_M).T - here_m
    before_s, after_s, soon_s = passes.taken_s(GLANCES_M[:3]).T
    velocity, slow_velocity = motion.velocity[window], motion.state[window, 2]
    heading, trend = ((v / (np.abs(v) + 1)).conj() for v in (velocity, slow_velocity))
    speed = np.abs(after_m - before_m) / (before_s + after_s + 1e-3)
    of_window = [
        centred(np.bincount(window, minlength=len(motion.state)), 40),
        centred(np.abs(motion.velocity), 10),
        centred(np.sqrt(motion.noise_m2), 30),
        4 * motion.doubt - 1,
    ]
    of_pass = [
        passes.way,
        _surprise(np.abs(here_m), width_m),
        _surprise(np.abs(here_m), width_m / 4),
        (unit(after_m - before_m) * heading).real,
        (soon_m * heading).real / GLANCES_M[2],
        (later_m * trend).real / GLANCES_M[3],
        np.abs(later_m) / GLANCES_M[3],
        2 * centred(speed, 10),
        2 * centred(speed + 2, np.abs(velocity) + 2),
        2 * centred(np.abs(soon_m) / (soon_s + 1e-3), 10),
        2 * centred(passes.usual_m_per_s[:, 0], 10),
        centred(passes.room_m(1)[:, 0], 700),
        centred(_same_driver(passes), 3),
    ]
    earlier = _earlier_fixes(passes, motion.fixes, width_m)
    return np.column_stack([*(clue[window] for clue in of_window), *of_pass, *earlier])


def _earlier_fixes(passes: Passes, fixes: Fixes, width_m: Array) -> Iterator[Array]:
    """Clues from the newest and the oldest fix at another place: zero where there is none."""
    window = passes.window
    back_m = fixes.place_m - fixes.place_m[:, -1:]
    moved = np.abs(back_m) > MOVED_M
    newest = moved.shape[1] - 1 - moved[:, ::-1].argmax(axis=1)
    oldest = moved.argmax(axis=1)
    rows = np.arange(len(moved))
    distinct = fixes.t_s[rows, oldest] < fixes.t_s[rows, newest]
    for fix, known in ((newest, True), (oldest, distinct)):
        found = _came_by(passes, back_m[rows, fix][window], -fixes.t_s[rows, fix][window], width_m)
        yield (moved.any(axis=1) & known)[window, None] * found


def _came_by(passes: Passes, fix_m: Array, ago_s: Array, width_m: Array) -> Array:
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
    return np.column_stack(
        [
            np.ones(len(fix_m)),
            centred(straight_m, 700),
            1 - seen,
            _surprise(misses_m[leg], width_m + 0.02 * straight_m),
            _surprise(miss_m, width_m + 0.3 * straight_m),
            np.tanh(pace),
            np.tanh(np.abs(pace)),
        ]
    )


def _same_driver(passes: Passes) -> Array:
    """How many passes of the same fix, the same way, are by each one's driver."""
    key = (passes.window * 2 + (passes.way > 0)) * len(passes.roads.first)
    _, group, counts = np.unique(
        key + passes.roads.driver[passes.run], return_inverse=True, return_counts=True
    )
    return counts[group]


def _surprise(distance_m: Array, scale_m: Array) -> Array:
    return np.log1p((distance_m / scale_m) ** 2) / 2

"""How much a pass looks like the user's own trip."""

from collections.abc import Iterator

import numpy as np

from geofence.arrays import Array
from geofence.geometry.fast_mass import SINGLE
from geofence.predictors.kalman import axes, signs_of_rest
from geofence.predictors.motion import Fixes, Motion, unit
from geofence.predictors.network import centred
from geofence.predictors.passes import Passes

ROAD_WIDTH_M = 25.0
MOVED_M = 60.0  # An earlier fix nearer than this says nothing about the way the user came.
STALE_S = 1500.0  # Nor does an older one.
DETOURS = np.array(
    [0.9, 1.03, 1.15, 1.35, 1.6, 2.0], SINGLE
)  # Road distance over straight distance.
GLANCES_M = np.array([-60.0, 60.0, 500.0, 2000.0], SINGLE)
TIE_M = 0.001
LOG_GAIT_RATIO = np.log(3)  # Speeds further apart than this are different ways of travelling.


def gait_mismatch(passes: Passes, motion: Motion) -> Array:
    """Zero unless one of the two is, say, walking and the other driving."""
    own_m_per_s = np.sqrt(2 * motion.energy.sum(axis=1))[passes.window]
    return np.maximum(np.abs(np.log(passes.usual_m_per_s / own_m_per_s)) - LOG_GAIT_RATIO, 0)


def pass_features(passes: Passes, motion: Motion) -> Array:
    """For each pass, a row of signs of whether the user will go where it went, and how fast."""

    def of_passes(of_windows: Array) -> Array:
        single = np.complex64 if np.iscomplexobj(of_windows) else SINGLE
        return of_windows.astype(single)[passes.window]

    width_m, off_m = of_passes(np.sqrt(ROAD_WIDTH_M**2 + motion.noise_m2)), np.abs(passes.here_m)
    before_m, after_m, soon_m, later_m = passes.place_m(GLANCES_M[:, None]) - passes.here_m
    before_s, after_s, soon_s = passes.taken_s(GLANCES_M[:3, None])
    velocities = motion.velocity, motion.state[:, 2]
    heading, trend = (of_passes((v / (np.abs(v) + 1)).conj()) for v in velocities)
    speed = np.abs(after_m - before_m) / (before_s + after_s + 1e-3)
    # Forward passes close to the fix show the traffic: whether there is any, and which way it goes.
    traffic = (passes.way > 0) / (1 + (2 * off_m / width_m) ** 2)
    volume = passes.pooled(traffic) + SINGLE(0.5)
    bearings = unit(after_m - before_m), unit(soon_m), unit(later_m)
    of_window = [
        *signs_of_rest(motion),
        centred(np.bincount(passes.window, minlength=len(motion.state)), 40),
        centred(np.abs(motion.velocity), 10),
        centred(np.sqrt(motion.noise_m2), 30),
        4 * motion.doubt - 1,
    ]
    of_pass = [
        passes.way,
        surprise(off_m, width_m),
        surprise(off_m, width_m / 4),
        ((after_m - before_m) * heading).real / (np.abs(after_m - before_m) + 1e-6),
        (soon_m * heading).real / GLANCES_M[2],
        (later_m * trend).real / GLANCES_M[3],
        np.abs(later_m) / GLANCES_M[3],
        2 * centred(speed, 10),
        2 * centred(speed + 2, of_passes(np.abs(motion.velocity) + 2)),
        2 * centred(np.abs(soon_m) / (soon_s + 1e-3), 10),
        2 * centred(passes.usual_m_per_s, 10),
        centred(passes.room_m(1), 700),
        centred(passes.room_m(1), 2000),
        centred(passes.room_m(-1), 700),
        centred(_same_driver(passes), 3),
        centred(volume, 5),
        2 * centred(speed + 2, passes.pooled(traffic * speed) / volume + 2),
        *(2 * (passes.pooled(traffic * way) * way.conj()).real / volume for way in bearings),
    ]
    earlier = []
    for known, fix_m, ago_s in (map(of_passes, fix) for fix in _earlier_fixes(motion.fixes)):
        came = came_by(passes, fix_m, ago_s, width_m)
        onward = (detour(fix_m, ahead_m) for ahead_m in (soon_m, later_m))
        earlier += [known * feature for feature in (*came, *onward)]
    return np.array([*map(of_passes, of_window), *of_pass, *earlier], SINGLE).T


def _earlier_fixes(fixes: Fixes) -> Iterator[tuple[Array, Array, Array]]:
    """The newest and the oldest fix at another place: whether there is one, where, and when."""
    back_m = fixes.place_m - fixes.place_m[:, -1:]
    moved = (np.abs(back_m) > MOVED_M) & (fixes.t_s > -STALE_S)
    newest = moved.shape[1] - 1 - moved[:, ::-1].argmax(axis=1)
    oldest = moved.argmax(axis=1)
    rows = np.arange(len(moved))
    distinct = fixes.t_s[rows, oldest] < fixes.t_s[rows, newest]
    for fix, known in ((newest, True), (oldest, distinct)):
        yield moved.any(axis=1) & known, back_m[rows, fix], -fixes.t_s[rows, fix]


def came_by(passes: Passes, fix_m: Array, ago_s: Array, width_m: Array) -> list[Array]:
    """How near each run came to an earlier fix on its way here, and how long ago."""
    straight_m = np.abs(fix_m) + 1
    behind_m = DETOURS[:, None] * straight_m
    x_m, y_m = axes(passes.place_m(-behind_m) - fix_m)
    dx_m, dy_m, x_m, y_m = x_m[1:] - x_m[:-1], y_m[1:] - y_m[:-1], x_m[:-1], y_m[:-1]
    share = (-(x_m * dx_m + y_m * dy_m) / (dx_m * dx_m + dy_m * dy_m + 1e-6)).clip(0, 1)
    misses_m = np.sqrt((x_m + share * dx_m) ** 2 + (y_m + share * dy_m) ** 2)
    nearest_m, room_m = misses_m.min(axis=0), passes.room_m(-1)
    roads_m = behind_m[:-1] + share * (behind_m[1:] - behind_m[:-1])
    # Of legs that come equally near, the first counts.
    road_m = np.minimum((roads_m + (misses_m > nearest_m + TIE_M) * room_m).min(axis=0), room_m)
    seen = np.minimum(room_m / straight_m, 1)
    miss_m = np.maximum(nearest_m - (1 - seen) * straight_m, 0)
    pace = np.tanh(np.log((passes.taken_s(-road_m) + 10) / (seen * ago_s + 10)))
    return [
        np.ones_like(seen),
        centred(straight_m, 700),
        centred(ago_s, 100),
        1 - seen,
        surprise(nearest_m, width_m + 0.02 * straight_m),
        surprise(miss_m, width_m + 0.3 * straight_m),
        pace,
        np.abs(pace),
    ]


def detour(behind_m: Array, ahead_m: Array) -> Array:
    """People are going somewhere, so the way from an earlier fix by here seldom doubles back."""
    return 2 * centred(
        1 - np.abs(ahead_m - behind_m) / (np.abs(ahead_m) + np.abs(behind_m) + 1), 0.1
    )


def _same_driver(passes: Passes) -> Array:
    """How many passes of the same fix, the same way, are by each one's driver."""
    key = (passes.window * 2 + (passes.way > 0)) * len(passes.roads.first)
    _, group, counts = np.unique(
        key + passes.roads.driver[passes.run], return_inverse=True, return_counts=True
    )
    return counts[group]


def surprise(distance_m: Array, scale_m: Array) -> Array:
    return np.log1p((distance_m / scale_m) ** 2) / 2

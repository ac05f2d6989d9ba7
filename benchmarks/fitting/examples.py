"""Windows with what happened next, in batches to learn from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from benchmarks.fitting.fleets import SEED, Fleet
from geofence.arrays import Array
from geofence.predictors.base import Window, batches, window_at
from geofence.predictors.kalman import Gaussians
from geofence.predictors.motion import Fixes, Motion, follow
from geofence.settings import Settings

BATCH = 100
HORIZONS, HORIZONS_AT_ONCE = 16, 4
SQUARES_M = (100.0, 300.0, 1000.0, 1000.0)
# Settings, the first and last horizon in seconds, and their share of the examples.
MIX = (
    (Settings(), (15, 180), 0.6),
    (Settings(rate_per_min=0.1), (30, 900), 0.1),
    (Settings(rate_per_min=1.5, lookback_s=500), (5, 150), 0.1),
    (Settings(rate_per_min=6), (3, 150), 0.06),
    (Settings(sigma_m=30, add_noise=True), (5, 180), 0.07),
    (Settings(rate_per_min=2, sigma_m=150, add_noise=True), (5, 180), 0.07),
)


@dataclass(frozen=True, eq=False)
class Targets:
    """For B windows at T moments, a square at random around the truth: corners (2, B, T, 2).

    `lasted` (B, T) is false once the trip has ended.
    """

    t_s: Array
    corners_m: Array
    lasted: Array

    def mass(self, gaussians: Gaussians, window: Array) -> Array:
        low, high = ndtr((self.corners_m[:, window] - gaussians.means_m) / gaussians.std_m)
        sides = high - low
        return sides[..., 0] * sides[..., 1]


@dataclass(frozen=True, eq=False)
class Batch:
    """B windows, and the true positions (B, T, 2) at `t_s` after each."""

    windows: list[Window]
    motion: Motion
    t_s: Array
    true_m: Array
    lasted: Array

    def targets(self, random: np.random.Generator) -> Targets:
        stride = HORIZONS // HORIZONS_AT_ONCE
        some = slice(random.integers(stride), None, stride)
        true_m = self.true_m[:, some]
        side_m = random.choice(SQUARES_M, (*true_m.shape[:2], 1))
        low_m = true_m - side_m * random.random(true_m.shape)
        return Targets(self.t_s[some], np.array([low_m, low_m + side_m]), self.lasted[:, some])


def examples(fleet: Fleet, count: int) -> Iterator[Batch]:
    """About `count` windows, from every part of the trips."""
    random = np.random.default_rng(SEED)
    for settings, horizons_s, share in MIX:
        t_s = np.linspace(*np.sqrt(horizons_s), HORIZONS) ** 2
        cases = [replace(c, scored_from_s=0) for c in fleet.cases(settings, int(share * count / 4))]
        fixes = [(case, fix) for case in cases for fix in case.deciding]
        picked = [fixes[row] for row in random.permutation(len(fixes))[: int(share * count)]]
        for some in batches(picked, BATCH):
            windows = [
                window_at(c.fixes, fix, settings.lookback_s, c.frame, c.trip.id, c.trip.user)
                for c, fix in some
            ]
            when_s = np.array([case.fixes.t_s[fix] + t_s for case, fix in some])
            true_m = np.array([c.track.at(row) for (c, _), row in zip(some, when_s, strict=True)])
            lasted = when_s <= np.array([case.track.t_s[-1:] for case, _ in some])
            yield Batch(windows, follow(Fixes.of(windows, settings.sigma_m)), t_s, true_m, lasted)

"""Windows with what happened next, in batches to learn from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from autograd.scipy.special import erf

from geofence.arrays import Array
from geofence.model.settings import Settings
from geofence.predictors.base import Window, batches, window_at
from geofence.predictors.kalman import Gaussians, axes
from geofence.predictors.motion import Fixes, Motion, follow
from training.sets import SEED, TrainingSet

BATCH = 100
HORIZONS, HORIZONS_AT_ONCE = 16, 4


class Part(NamedTuple):
    """A share of the examples. Its fixes come from the whole trip, or from the scored part."""

    share: float
    settings: Settings
    horizons_s: tuple[float, float]
    squares_m: tuple[float, ...] = (100.0, 300.0, 1000.0)
    whole_trip: bool = True


MIX = (
    Part(0.62, Settings(), (10, 160), squares_m=(500.0, 1000.0, 1000.0), whole_trip=False),
    Part(0.1, Settings(), (10, 190)),
    Part(0.08, Settings(rate_per_min=0.1), (30, 900)),
    Part(0.06, Settings(rate_per_min=1.5, lookback_s=500), (5, 150)),
    Part(0.05, Settings(rate_per_min=6), (3, 150)),
    Part(0.05, Settings(sigma_m=30, add_noise=True), (5, 180)),
    Part(0.04, Settings(rate_per_min=2, sigma_m=150, add_noise=True), (5, 180)),
)


@dataclass(frozen=True, eq=False)
class Targets:
    """For B windows at T moments, a square at random around the truth: corners (2, 2 axes, B, T).

    `lasted` (B, T) is false once the trip has ended.
    """

    t_s: Array
    corners_m: Array
    lasted: Array

    def mass(self, gaussians: Gaussians, window: Array) -> Array:
        """Each Gaussian's mass in the squares of its `window`, shape (..., T)."""
        apart_m = self.corners_m[:, :, window] - gaussians.offsets_m
        low, high = erf(apart_m / (np.sqrt(2) * gaussians.std_m))
        x, y = (high - low) / 2
        return x * y


@dataclass(frozen=True, eq=False)
class Examples:
    """B windows, and the true positions (B, T, 2) at `t_s` after each, as a forecast's offsets."""

    windows: list[Window]
    motion: Motion
    t_s: Array
    true_m: Array
    lasted: Array
    squares_m: tuple[float, ...]

    def targets(self, random: np.random.Generator) -> Targets:
        stride = HORIZONS // HORIZONS_AT_ONCE
        some = slice(random.integers(stride), None, stride)
        true_m = self.true_m[:, some]
        side_m = random.choice(self.squares_m, (*true_m.shape[:2], 1))
        low_m = true_m - side_m * random.random(true_m.shape)
        corners_m = np.moveaxis(np.array([low_m, low_m + side_m]), -1, 1)
        return Targets(self.t_s[some], corners_m, self.lasted[:, some])


def batches_of(trips: TrainingSet, count: int) -> Iterator[Examples]:
    """About `count` windows."""
    random = np.random.default_rng(SEED)
    for share, settings, (first_s, last_s), squares_m, whole_trip in MIX:
        t_s = np.linspace(first_s**0.5, last_s**0.5, HORIZONS) ** 2
        cases = trips.cases(settings, int(share * count / 4))
        if whole_trip:
            cases = [replace(case, scored_from_s=0) for case in cases]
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
            motion = follow(Fixes.of(windows, settings.sigma_m))
            origins_m = axes(motion.state[:, :1]).transpose(1, 2, 0)
            yield Examples(windows, motion, t_s, true_m - origins_m, lasted, squares_m)

"""A Kalman forecast, split into manoeuvres: carrying on, holding back, and turning either way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from geofence.arrays import Array
from geofence.forecast import Forecast
from geofence.predictors.base import Window
from geofence.predictors.constants import Constants, load
from geofence.predictors.motion import Fixes, Motion, follow

FITTED = load("kalman")
TYPICAL_M_PER_S, TYPICAL_S = 10.0, 60.0
BATCH_MOMENTS = 12_000  # Windows × moments forecast at once, which bounds memory.


class Mixtures(NamedTuple):
    """B forecasts: `weights` (B, K), complex `means_m` (B, K, T) and `std_m` (B, K, T, 2)."""

    weights: Array
    means_m: Array
    std_m: Array

    def forecasts(self) -> Iterator[Forecast]:
        means_m = np.ascontiguousarray(self.means_m)[..., None].view(float)
        return map(Forecast, self.weights, means_m, self.std_m)


@dataclass(frozen=True, eq=False)
class Kalman:
    """`sigma_m` is the noise of a fix that does not state its own accuracy."""

    sigma_m: float
    constants: Constants = field(default_factory=lambda: FITTED)

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        for batch in small_batches(windows, steps_s):
            motion = follow(Fixes.of(batch, self.sigma_m), self.constants)
            yield from manoeuvres(motion, steps_s, self.constants).forecasts()


def small_batches(windows: Sequence[Window], steps_s: Array) -> Iterator[Sequence[Window]]:
    size = 1 + BATCH_MOMENTS // max(len(steps_s), 50)
    return (windows[first : first + size] for first in range(0, len(windows), size))


def manoeuvres(motion: Motion, t_s: Array, constants: Constants) -> Mixtures:
    """Shift and scale the filter's Gaussian once for each manoeuvre, in units of its own spread.

    Each shift, scale and weight is linear in a few bounded traits. The last manoeuvre is the turn,
    which is taken twice: to the left and to the right.
    """
    moved_m, variance_m2 = motion.ahead(t_s)
    speed = np.abs(motion.velocity)
    steady = np.column_stack(
        [np.ones(len(speed)), centred(speed, TYPICAL_M_PER_S), 4 * motion.doubt - 1]
    )
    # The heading shrinks to nothing where the filter cannot tell which way the user is going.
    length_m = np.sqrt(np.abs(moved_m) ** 2 + constants["heading_doubt"] * variance_m2) + 1e-9
    heading = (moved_m / length_m)[:, None]
    lateness = centred(t_s, TYPICAL_S)
    clarity = centred(np.abs(moved_m), 2 * np.sqrt(variance_m2) + 1e-9)[:, None]

    def linear(table: Array) -> Array:
        fixed = (steady[:, None] * table[:, :3]).sum(axis=-1, keepdims=True)
        return fixed + table[:, 3:4] * lateness + table[:, 4:] * clarity

    kinds = len(constants["along"])
    each = [*range(kinds), kinds - 1]
    shift = linear(constants["along"][each]).astype(complex)
    shift.imag[:, -2:] = linear(constants["across"] * [[1], [-1]])
    spread_m = np.sqrt(variance_m2)[:, None]
    means_m = (motion.state[:, :1] + moved_m)[:, None] + shift * (heading * spread_m)
    added_m2 = variance_m2[:, None] * np.exp(2 * linear(constants["log_spread"][each]))
    std_m = np.sqrt(added_m2 + motion.noise_m2[:, None, None])
    log_shares = np.vstack([np.zeros(3), constants["log_share"]])[each]
    weights = softmax((steady[:, None] * log_shares).sum(axis=-1), axis=1)
    return Mixtures(weights, means_m, np.stack([std_m, std_m], axis=-1))


def centred(value: Array, typical: Array | float) -> Array:
    """−1 at zero, 0 at the typical value, and towards 1 beyond it."""
    return (value - typical) / (value + typical)

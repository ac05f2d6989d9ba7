"""A Kalman forecast, split into manoeuvres: carrying on, holding back, and turning either way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from geofence.arrays import Array
from geofence.predictors.base import Window, batches
from geofence.predictors.forecast import Forecast
from geofence.predictors.motion import Fixes, Motion, follow, unit
from geofence.predictors.network import Network, centred, dials

FITTED = Network.load("kalman")
DIALS = 4
# Where each manoeuvre lies with the dials at zero: ahead and to the left, in standard deviations.
AHEAD = np.array([0.5, -1.0, 0.0, 0.0])
SIDE = np.array([0.0, 0.0, 1.0, -1.0])
HEADING_DOUBT = 0.2
TYPICAL_M_PER_S = 10.0
BATCH_MOMENTS = 12_000  # Windows × moments forecast at once, which bounds memory.


class Gaussians(NamedTuple):
    """`means_m` and `std_m` of shape (..., T, 2)."""

    means_m: Array
    std_m: Array


@dataclass(frozen=True, eq=False)
class Kalman:
    """`sigma_m` is the noise of a fix that does not state its own accuracy."""

    sigma_m: float
    network: Network = FITTED

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        for batch in small_batches(windows, steps_s):
            yield from self.onward(follow(Fixes.of(batch, self.sigma_m)), steps_s)

    def onward(self, motion: Motion, steps_s: Array) -> Iterator[Forecast]:
        outputs = self.network(traits(motion))
        weights = softmax(outputs[:, 0].reshape(-1, len(SIDE)), axis=1)
        return map(Forecast, weights, *manoeuvres(motion, steps_s, dials(outputs, steps_s)))


def small_batches(windows: Sequence[Window], steps_s: Array) -> Iterator[Sequence[Window]]:
    return batches(windows, 1 + BATCH_MOMENTS // max(len(steps_s), 50))


def traits(motion: Motion) -> Array:
    """A row for each manoeuvre of each window. A mirrored trip has the two turns' rows swapped."""
    fixes = motion.fixes
    gaps_s, legs_m = np.diff(fixes.t_s, prepend=fixes.t_s[:, :1]), fixes.legs_m
    span_s = gaps_s.sum(axis=1)
    last_leg = legs_m[:, -1] / (gaps_s[:, -1] + 1)
    overall = legs_m.sum(axis=1) / (span_s + 1)
    speeds = np.column_stack(
        [
            np.abs([motion.velocity, last_leg, overall]).T,
            np.abs(legs_m).sum(axis=1) / (span_s + 1),
            (np.abs(legs_m) / (gaps_s + 2)).max(axis=1),
            np.sqrt(2 * motion.energy),
        ]
    )
    trends = np.column_stack([motion.state[:, 1:], overall]) / (speeds[:, :1] + 3)
    trends = trends * unit(motion.velocity).conj()[:, None]
    steady = np.column_stack(
        [
            2 * centred(speeds, TYPICAL_M_PER_S),
            4 * motion.doubt - 1,
            centred(gaps_s[:, -1], 60),
            centred(span_s, 150),
            centred(np.sqrt(motion.noise_m2), 30),
            np.tanh(trends.real),
            np.tanh(3 * np.abs(trends.imag)),
        ]
    )
    ahead, side = (np.tile(column, len(steady))[:, None] for column in (AHEAD, SIDE))
    bends = side * np.tanh(3 * trends.imag).repeat(len(SIDE), axis=0)
    return np.hstack([steady.repeat(len(SIDE), axis=0), bends, 2 * ahead, 2 * np.abs(side) - 1])


def manoeuvres(motion: Motion, t_s: Array, turned: Array) -> Gaussians:
    """The filter's Gaussian, shifted and stretched along and across its heading by the dials."""
    moved_m, variance_m2 = (column[:, None] for column in motion.ahead(t_s))
    ahead, aside, log_along, log_across = turned.reshape(DIALS, -1, len(SIDE), len(t_s))
    # The heading shrinks to nothing where the filter cannot tell which way the user is going.
    spread_m = np.sqrt(variance_m2)
    heading = moved_m / (np.hypot(np.abs(moved_m), HEADING_DOUBT * spread_m) + 1e-9)
    shift = AHEAD[:, None] + ahead + 1j * (SIDE[:, None] * (1 + aside))
    means_m = motion.state[:, :1, None] + moved_m + shift * (heading * spread_m)
    across_m2 = variance_m2 * np.exp(log_across)
    longer_m2 = variance_m2 * np.exp(log_along) - across_m2
    round_m2 = across_m2 + motion.noise_m2[:, None, None]
    axes_m2 = [round_m2 + longer_m2 * part**2 for part in (heading.real, heading.imag)]
    return Gaussians(axes(means_m), np.sqrt(np.stack(axes_m2, axis=-1)))


def axes(points: Array) -> Array:
    """Complex points as (x, y) along a new last axis."""
    return np.ascontiguousarray(points)[..., None].view(float)

"""A Kalman forecast, split into manoeuvres: carrying on, holding back, turning, and staying."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.geometry.fast_mass import SINGLE
from geofence.predictors.base import Window
from geofence.predictors.forecast import Forecasts
from geofence.predictors.motion import Fixes, Motion, follow, unit
from geofence.predictors.network import Network, adjustments, centred

FITTED = Network.load("kalman")
ADJUSTMENTS = 5
# Where each manoeuvre lies before it is adjusted: ahead and to the left, in standard deviations.
AHEAD = np.array([0.5, -1.0, 0.0, 0.0])
SIDE = np.array([0.0, 0.0, 1.0, -1.0])
HEADING_DOUBT = 0.2
TYPICAL_M_PER_S, WALKING_M_PER_S = 10.0, 1.4
SETTING_OFF_M_PER_S = 0.4  # The least doubt about someone who does not stay.
SHUFFLING_M2_PER_S = 1.0  # How someone who stays spreads.


class Gaussians(NamedTuple):
    """Shape (2 axes, ..., T). The offsets are from the filter's position at the latest fix."""

    offsets_m: Array
    std_m: Array


@dataclass(frozen=True, eq=False)
class Kalman:
    """`sigma_m` is the noise of a fix that does not state its own accuracy."""

    components: ClassVar[int] = len(SIDE) + 1  # The last is staying.
    sigma_m: float
    network: Network = FITTED

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Forecasts:
        return self.onward(follow(Fixes.of(windows, self.sigma_m)), steps_s)

    def onward(self, motion: Motion, steps_s: Array) -> Forecasts:
        return mixture(motion, self.network(manoeuvre_features(motion)), steps_s)


def mixture(motion: Motion, outputs: Array, t_s: Array) -> Forecasts:
    """The network gives each manoeuvre's odds against staying."""
    xp = outputs.__array_namespace__()
    odds = np.exp(outputs[:, 0].reshape(-1, len(SIDE)))
    odds = xp.concatenate([odds, np.ones((len(odds), 1))], axis=1)
    moving = manoeuvres(motion, t_s, adjustments(outputs.astype(SINGLE), t_s))
    both = zip(moving, staying(motion, t_s), strict=True)
    gaussians = (xp.concatenate(pair, axis=2) for pair in both)
    return Forecasts(axes(motion.state[:, 0]).T, odds / odds.sum(axis=1, keepdims=True), *gaussians)


def manoeuvre_features(motion: Motion) -> Array:
    """A row for each manoeuvre of each window. A mirrored trip has the two turns' rows swapped."""
    fixes = motion.fixes
    gaps_s, legs_m = np.diff(fixes.t_s, prepend=fixes.t_s[:, :1]), fixes.legs_m
    span_s, lengths_m = gaps_s.sum(axis=1), np.abs(legs_m)
    last_leg = legs_m[:, -1] / (gaps_s[:, -1] + 1)
    overall = legs_m.sum(axis=1) / (span_s + 1)
    speeds = np.column_stack(
        [
            np.abs([motion.velocity, last_leg, overall]).T,
            lengths_m.sum(axis=1) / (span_s + 1),
            (lengths_m / (gaps_s + 2)).max(axis=1),
            np.sqrt(2 * motion.energy),
        ]
    )
    trends = np.column_stack([motion.state[:, 1:], overall]) / (speeds[:, :1] + 3)
    trends = trends * unit(motion.velocity).conj()[:, None]
    # How far the legs are from one steady velocity, beyond what their noise explains.
    astray_m2 = np.abs(legs_m - overall[:, None] * gaps_s) ** 2 - 4 * fixes.noise_m2
    astray = np.sqrt(np.maximum(astray_m2, 0)).sum(axis=1) / (lengths_m.sum(axis=1) + 10)
    steady = np.column_stack(
        [
            2 * centred(speeds, TYPICAL_M_PER_S),
            centred(speeds[:, :3], WALKING_M_PER_S),
            4 * motion.doubt - 1,
            centred(span_s, 150),
            centred(np.sqrt(motion.noise_m2), 30),
            np.tanh(trends.real),
            np.tanh(3 * np.abs(trends.imag)),
            (fixes.length > 2) * 2 * centred(astray, 0.15),
            centred(fixes.length, 3),
            *signs_of_rest(motion),
        ]
    )
    ahead, side = (np.tile(column, len(steady))[:, None] for column in (AHEAD, SIDE))
    bends = side * np.tanh(3 * trends.imag).repeat(len(SIDE), axis=0)
    return np.hstack([steady.repeat(len(SIDE), axis=0), bends, 2 * ahead, 2 * np.abs(side) - 1])


def signs_of_rest(motion: Motion) -> list[Array]:
    """What tells someone who stands, or has just stopped, from someone who moves. Each is (B,)."""
    fixes = motion.fixes
    noise_m = np.sqrt(fixes.noise_m2 + fixes.noise_m2[:, -1:] + 10**2)
    away = np.abs(fixes.place_m - fixes.place_m[:, -1:]) / noise_m
    previous = max(away.shape[1] - 2, 0)
    gap_s = fixes.t_s[:, -1] - fixes.t_s[:, previous]
    is_here = np.maximum.accumulate(away[:, ::-1], axis=1)[:, ::-1] < 3
    return [
        2.0 * (fixes.length == 1),
        centred(gap_s, 60),
        centred(gap_s, 1200),
        2 * centred(away[:, previous], 3),
        2 * centred(away.max(axis=1), 3),
        2 * centred(((fixes.t_s[:, -1:] - fixes.t_s) * is_here).max(axis=1), 60),
        *(2 * motion.gaits[:, :2].T),
    ]


def manoeuvres(motion: Motion, t_s: Array, adjusted: Array) -> Gaussians:
    """The filter's Gaussian, shifted and stretched along and across its heading: (2, B, K, T)."""
    moved, variance = motion.ahead(t_s)
    variance = variance + (SETTING_OFF_M_PER_S * t_s) ** 2
    moved_m, variance_m2, noise_m2 = (
        values.astype(adjusted.dtype)[..., None, :]
        for values in (axes(moved), variance, motion.noise_m2[:, None])
    )
    forward, side = np.array([AHEAD, SIDE], adjusted.dtype)[..., None]
    shape = ADJUSTMENTS, -1, len(SIDE), len(t_s)
    pace, ahead, aside, log_along, log_across = adjusted.reshape(shape)
    # The heading shrinks to nothing where the filter cannot tell which way the user is going.
    heading = moved_m / np.sqrt((moved_m**2).sum(axis=0) + HEADING_DOUBT**2 * variance_m2 + 1e-18)
    onward_m = heading * np.sqrt(variance_m2)
    left_m = np.stack([-onward_m[1], onward_m[0]])
    offsets_m = (
        (1 + pace / 4) * moved_m + (forward + ahead) * onward_m + side * (1 + aside) * left_m
    )
    across_m2 = variance_m2 * np.exp(log_across)
    longer_m2 = variance_m2 * np.exp(log_along) - across_m2
    return Gaussians(offsets_m, np.sqrt(across_m2 + noise_m2 + longer_m2 * heading**2))


def staying(motion: Motion, t_s: Array) -> Gaussians:
    """Where the filter puts the user now: (2, B, 1, T)."""
    variance_m2 = motion.noise_m2.astype(SINGLE)[:, None] + (SHUFFLING_M2_PER_S * t_s).astype(
        SINGLE
    )
    std_m = np.broadcast_to(np.sqrt(variance_m2)[:, None], (2, len(variance_m2), 1, len(t_s)))
    return Gaussians(np.broadcast_to(SINGLE(0), std_m.shape), std_m)


def axes(points: Array) -> Array:
    """Complex points as x and y along a new first axis."""
    xp = points.__array_namespace__()
    return xp.stack([xp.real(points), xp.imag(points)])

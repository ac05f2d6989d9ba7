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
KINDS = np.array([2 * AHEAD, 2 * np.abs(SIDE) - 1])  # The same, as the network is told it.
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
    gaps_s, legs_m = fixes.gaps_s, fixes.legs_m
    span_s, lengths_m = gaps_s.sum(axis=1), np.abs(legs_m)
    last_leg, path_m = legs_m[:, -1] / (gaps_s[:, -1] + 1), lengths_m.sum(axis=1)
    overall = legs_m.sum(axis=1) / (span_s + 1)
    speeds = np.array(
        [
            *np.abs([motion.velocity, last_leg, overall]),
            path_m / (span_s + 1),
            (lengths_m / (gaps_s + 2)).max(axis=1),
            *np.sqrt(2 * motion.energy.T),
        ]
    )
    trends = np.array([*motion.state.T[1:], overall]) / (speeds[0] + 3)
    trends = trends * unit(motion.velocity).conj()
    bends = np.tanh(3 * trends.imag)
    # How far the legs are from one steady velocity, beyond what their noise explains.
    astray_m2 = np.abs(legs_m - overall[:, None] * gaps_s) ** 2 - 4 * fixes.noise_m2
    astray = np.sqrt(np.maximum(astray_m2, 0)).sum(axis=1) / (path_m + 10)
    steady = np.array(
        [
            *2 * centred(speeds, TYPICAL_M_PER_S),
            *centred(speeds[:3], WALKING_M_PER_S),
            4 * motion.doubt - 1,
            centred(span_s, 150),
            centred(np.sqrt(motion.noise_m2), 30),
            *np.tanh(trends.real),
            *np.abs(bends),
            (fixes.length > 2) * 2 * centred(astray, 0.15),
            centred(fixes.length, 3),
            *motion.signs_of_rest,
        ]
    )
    turns, kinds = SIDE * bends[..., None], KINDS[:, None].repeat(len(span_s), axis=1)
    features = np.concatenate([steady[..., None].repeat(len(SIDE), axis=2), turns, kinds])
    return features.reshape(len(features), -1).T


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
    left_m = np.array([-onward_m[1], onward_m[0]])
    offsets_m = (
        (1 + pace / 4) * moved_m + (forward + ahead) * onward_m + side * (1 + aside) * left_m
    )
    across_m2 = variance_m2 * np.exp(log_across)
    longer_m2 = variance_m2 * np.exp(log_along) - across_m2
    return Gaussians(offsets_m, np.sqrt(across_m2 + noise_m2 + longer_m2 * heading**2))


def staying(motion: Motion, t_s: Array) -> Gaussians:
    """Where the filter puts the user now: (2, B, 1, T)."""
    variance_m2 = motion.noise_m2[:, None, None] + SHUFFLING_M2_PER_S * t_s
    std_m = np.sqrt(variance_m2, dtype=SINGLE)[None].repeat(2, axis=0)
    return Gaussians(np.zeros(std_m.shape, SINGLE), std_m)


def axes(points: Array) -> Array:
    """Complex points as x and y along a new first axis."""
    xp = points.__array_namespace__()
    return xp.array([xp.real(points), xp.imag(points)])

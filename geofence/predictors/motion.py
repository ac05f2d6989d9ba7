"""A bank of Kalman filters, one for each gait from standing to motorway.

Velocity is the sum of two Ornstein-Uhlenbeck processes: a quick one for corners and traffic lights,
and a slow one for the way the trip is going. Position is its integral. Points of the plane are
complex numbers, and both axes share one covariance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from geofence.arrays import Array
from geofence.predictors.base import Window

MEMORY_S = np.array([30.0, 300.0])  # Of the quick and the slow velocity.
# Each gait's quick and slow speed per axis: standing, walking, traffic, town and open road.
GAITS_M_PER_S = np.array([[0.03, 0.01], [0.6, 0.8], [3.2, 4.3], [5.2, 6.1], [6.1, 14.4]])
GAIT_LOG_PRIOR = np.array([-2.0, -2.0, 0.0, 1.6, 0.3])
EVIDENCE_GAP_S = 24.0


class Fixes(NamedTuple):
    """B windows, padded at the front to n fixes. `length` (B,) says how many are real."""

    t_s: Array
    place_m: Array
    noise_m2: Array
    length: Array

    @classmethod
    def of(cls, windows: Sequence[Window], sigma_m: float) -> "Fixes":
        count = np.array([len(window.fixes) for window in windows])
        ends = count.cumsum()[:, None]
        rows = np.maximum(ends - np.arange(count.max(), 0, -1), ends - count[:, None])
        t_s, xy_m, accuracy_m = (
            np.concatenate([getattr(window.fixes, column) for window in windows])[rows]
            for column in ("t_s", "xy_m", "accuracy_m")
        )
        known = np.isfinite(accuracy_m) & (accuracy_m > 0)
        noise_m2 = np.where(known, accuracy_m, sigma_m) ** 2
        return cls(t_s, xy_m[..., 0] + 1j * xy_m[..., 1], noise_m2, count)

    @property
    def legs_m(self) -> Array:
        """The move that led to each fix: zero for the first, and for padding."""
        return np.diff(self.place_m, prepend=self.place_m[:, :1])


class Motion(NamedTuple):
    """What B windows say at their latest fix, with the gaits merged into one Gaussian.

    `state` (B, 3) is position, quick velocity and slow velocity, with covariance `cov` (B, 3, 3).
    `gaits` (B, gaits) is the chance of each.
    """

    fixes: Fixes
    state: Array
    cov: Array
    gaits: Array

    @property
    def energy(self) -> Array:
        """Each velocity's long-run variance, (B, 2)."""
        return self.gaits @ GAITS_M_PER_S**2

    @property
    def noise_m2(self) -> Array:
        return self.fixes.noise_m2[:, -1]

    @property
    def velocity(self) -> Array:
        return self.state[:, 1] + self.state[:, 2]

    @property
    def doubt(self) -> Array:
        """The share of the velocity's variance that the fixes left unexplained."""
        left = self.cov[:, 1, 1] + 2 * self.cov[:, 1, 2] + self.cov[:, 2, 2]
        return left / (left + self.energy.sum(axis=1))

    def ahead(self, t_s: Array) -> tuple[Array, Array]:
        """The expected displacement, and the variance that it adds per axis. Both are (B, T)."""
        _, reach_s, wander_s2, _ = _fading(t_s[:, None])
        (quick, slow), cov = reach_s.T, self.cov[..., None]
        moved_m = self.state[:, 1:2] * quick + self.state[:, 2:] * slow
        variance_m2 = (
            quick * (2 * cov[:, 0, 1] + quick * cov[:, 1, 1] + 2 * slow * cov[:, 1, 2])
            + slow * (2 * cov[:, 0, 2] + slow * cov[:, 2, 2])
            + self.energy[:, :1] * wander_s2[:, 0]
            + self.energy[:, 1:] * wander_s2[:, 1]
        )
        return moved_m, np.maximum(variance_m2, 0)


def follow(fixes: Fixes) -> Motion:
    """Run every gait's filter over each window, and weigh the gaits by how well they foresaw it."""
    energy = GAITS_M_PER_S**2
    (windows, longest), gaits = fixes.t_s.shape, len(energy)
    state = np.zeros((windows, gaits, 3), dtype=complex)
    state[..., 0] = fixes.place_m[:, :1]
    cov = np.zeros((windows, gaits, 3, 3))
    cov[..., 0, 0], cov[..., [1, 2], [1, 2]] = fixes.noise_m2[:, :1], energy
    evidence = np.zeros((windows, gaits))
    for step in range(1, longest):
        rows = np.flatnonzero(fixes.length > longest - step)
        gap_s = fixes.t_s[rows, step] - fixes.t_s[rows, step - 1]
        move, wander = _transition(gap_s, energy)
        expected = (move @ state[rows, ..., None])[..., 0]
        spread = move @ cov[rows] @ move.swapaxes(-1, -2) + wander
        surprise_m = fixes.place_m[rows, step, None] - expected[..., 0]
        variance_m2 = spread[..., 0, 0] + fixes.noise_m2[rows, step, None]
        gain = spread[..., 0] / variance_m2[..., None]
        state[rows] = expected + gain * surprise_m[..., None]
        cov[rows] = spread - gain[..., None] * spread[..., None, 0, :]
        # Fixes in quick succession repeat each other, so each counts for less.
        trust = -np.expm1(-gap_s / EVIDENCE_GAP_S)[:, None]
        evidence[rows] -= trust * (
            np.abs(surprise_m) ** 2 / (2 * variance_m2) + np.log(variance_m2)
        )
    weights = softmax(evidence + GAIT_LOG_PRIOR, axis=1)[..., None]
    mean = (weights * state).sum(axis=1)
    apart = state - mean[:, None]
    cov += (apart[..., None] * apart[..., None, :].conj()).real / 2
    merged = (weights[..., None] * cov).sum(axis=1)
    return Motion(fixes, mean, merged, weights[..., 0])


def unit(vector: Array) -> Array:
    return vector / (np.abs(vector) + 1e-6)


def _fading(t_s: Array) -> tuple[Array, Array, Array, Array]:
    """For a velocity of unit variance after `t_s`: the share kept, the distance that a unit of it
    covers, the variance added to position, and that position's covariance with the velocity."""
    lost = -np.expm1(-t_s / MEMORY_S)
    wander_s2 = MEMORY_S**2 * np.maximum(2 * (t_s / MEMORY_S - lost) - lost**2, 0)
    return 1 - lost, MEMORY_S * lost, wander_s2, MEMORY_S * lost**2


def _transition(gap_s: Array, energy: Array) -> tuple[Array, Array]:
    """The state's transition (B, 1, 3, 3) and its noise (B, gaits, 3, 3)."""
    kept, reach_s, wander_s2, shared_s = _fading(gap_s[:, None, None])
    move = np.zeros((len(gap_s), 1, 3, 3))
    move[..., 0, 0], move[..., 0, 1:], move[..., [1, 2], [1, 2]] = 1, reach_s, kept
    wander = np.zeros((len(gap_s), len(energy), 3, 3))
    wander[..., 0, 0] = (energy * wander_s2).sum(axis=-1)
    wander[..., 0, 1:] = wander[..., 1:, 0] = energy * shared_s
    wander[..., [1, 2], [1, 2]] = energy * (1 - kept**2)
    return move, wander

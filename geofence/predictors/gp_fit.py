"""Maximum marginal likelihood for many small windows at once.

For a length scale l, one eigendecomposition of the correlation matrix makes the likelihood a plain
sum for every σf. So l is searched on a grid and then more finely, with σf solved at each.
"""

from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.kernels import Kernel

LOG_LENGTH_BOUNDS = np.log([10.0, 3000.0])
LOG_SIGNAL_BOUNDS = np.log([1.0, 50_000.0**2])
LOG_LENGTHS = np.linspace(*LOG_LENGTH_BOUNDS, 20)
LOG_SIGNALS = np.linspace(*LOG_SIGNAL_BOUNDS, 10)
REFINEMENTS = (1 / 3, 1 / 9)  # Of the grid's spacing, tried on either side of the best so far.
NEWTON_STEPS = 3


class Fit(NamedTuple):
    """Each field has the two axes first.

    With K the covariance of the n fixes, `whitener` (2, n, n) is a W with W Wᵀ = K⁻¹, and
    `whitened` (2, n) is Wᵀ times the residuals.
    """

    length_s: Array
    sigma_f_m: Array
    log_likelihood: Array
    whitener: Array
    whitened: Array


def fit(t_s: Array, residuals_m: Array, kernel: Kernel, sigma_m: float) -> list[Fit]:
    """Fit B windows of n fixes: times (B, n), and residuals from the mean function (B, 2, n)."""
    lags_s = np.abs(t_s[:, :, None] - t_s[:, None, :])[:, None, None]
    noise = sigma_m**2

    def best_of(log_lengths: Array, starts: Array) -> list[Array]:
        """The best candidate per window and axis. Candidates lie along axis 2."""
        values, vectors = np.linalg.eigh(kernel(lags_s / np.exp(log_lengths)[..., None, None]))
        values = np.maximum(values, 0)
        rotated = (residuals_m[:, :, None, None] @ vectors)[..., 0, :]
        log_signal, cost = _best_signal(values, rotated**2, noise, starts)
        window, axis = np.ogrid[: len(t_s), :2]
        chosen = window, axis, cost.argmin(axis=2)
        parts = log_lengths, log_signal, cost, values, vectors, rotated
        return [np.broadcast_to(part, cost.shape + part.shape[3:])[chosen] for part in parts]

    best = best_of(LOG_LENGTHS[None, None], LOG_SIGNALS[:, None, None, None])
    for share in REFINEMENTS:
        offsets = share * (LOG_LENGTHS[1] - LOG_LENGTHS[0]) * np.array([-1, 0, 1])
        nearby = np.clip(best[0][..., None] + offsets, *LOG_LENGTH_BOUNDS)
        best = best_of(nearby, best[1][None, ..., None])
    log_length, log_signal, cost, values, vectors, rotated = best
    scale = np.sqrt(np.exp(log_signal)[..., None] * values + noise)
    log_likelihood = -0.5 * (cost + t_s.shape[1] * np.log(2 * np.pi))
    fields = np.exp(log_length), np.exp(log_signal / 2), log_likelihood
    rows = zip(*fields, vectors / scale[:, :, None], rotated / scale, strict=True)
    return [Fit(*row) for row in rows]


def _best_signal(values: Array, squares: Array, noise: float, starts: Array) -> tuple[Array, Array]:
    """The log σf² that minimises Σ z²/v + log v, where v = σf² λ + σm², and that minimum.

    The sum runs over the last axis. Newton's method sets out from the best of `starts` (axis 0).
    """
    values, squares = (np.ascontiguousarray(np.moveaxis(a, -1, 0)) for a in (values, squares))

    def cost(log_signal: Array) -> Array:
        variance = np.exp(log_signal) * values + noise
        return (squares / variance + np.log(variance)).sum(axis=0)

    costs = np.array([cost(start) for start in starts])
    start = np.take_along_axis(np.broadcast_to(starts, costs.shape), costs.argmin(axis=0)[None], 0)[
        0
    ]
    log_signal = start
    for _ in range(NEWTON_STEPS):
        signal = np.exp(log_signal) * values
        variance = signal + noise
        share, ratio = signal / variance, squares / variance
        slope = (share * (1 - ratio)).sum(axis=0)
        curvature = slope + (share**2 * (2 * ratio - 1)).sum(axis=0)
        step = np.clip(slope / np.maximum(curvature, 1e-12), -1, 1)
        log_signal = np.clip(log_signal - step, *LOG_SIGNAL_BOUNDS)
    before, after = costs.min(axis=0), cost(log_signal)
    return np.where(after < before, log_signal, start), np.minimum(before, after)

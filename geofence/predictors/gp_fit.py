"""Maximum marginal likelihood for many small windows at once.

For a length scale l, one eigendecomposition of the correlation matrix makes the likelihood a plain
sum for every σf. So l is searched on a grid and refined by parabolas, with σf solved at each.
"""

from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.model.kernels import Kernel

LOG_LENGTH_BOUNDS = np.log(10.0), np.log(3000.0)
LOG_SIGNAL_BOUNDS = np.log(1.0), np.log(50_000.0**2)
LOG_SIGNALS = np.linspace(*LOG_SIGNAL_BOUNDS, 10)
FEW_FIXES = 6
# The grid's size, and the spacing of each later parabola as a share of the grid's. More than a few
# fixes give the likelihood more peaks and sharper ones, which need the finer search.
COARSE_SEARCH, FINE_SEARCH = (24, [0.2]), (48, [0.3, 0.1])
NEWTON_STEPS = 3
# Where the likelihood is flat in l, this picks the shortest. Otherwise rounding errors would pick.
TIE_BREAK = 1e-6


class Fit(NamedTuple):
    """Each field has the two axes first.

    With K the covariance of the n fixes, `whitener` (2, n, m) is a W with W Wᵀ = K⁻¹, and
    `whitened` (2, m) is Wᵀ times the residuals.
    """

    length_s: Array
    sigma_f_m: Array
    log_likelihood: Array
    whitener: Array
    whitened: Array


def fit(t_s: Array, residuals_m: Array, kernel: Kernel, sigma_m: float) -> list[Fit]:
    """Fit B windows: times (B, m), and residuals from the mean function (B, 2, m).

    A window of fewer than m fixes ends in NaN times and zero residuals. Those rows carry noise and
    no signal, so they only add a constant to the likelihood.
    """
    lags_s = np.abs(t_s[:, :, None] - t_s[:, None, :])[:, None, None]
    real, lags_s = np.isfinite(lags_s), np.nan_to_num(lags_s)
    noise = sigma_m**2

    def decompose(log_lengths: Array) -> tuple[Array, Array, Array]:
        """For candidates of shape (windows, axes, C); the first two may be 1."""
        correlation = kernel(lags_s * np.exp(-log_lengths)[..., None, None]) * real
        values, vectors = np.linalg.eigh(correlation)
        return np.maximum(values, 0), vectors, (residuals_m[:, :, None, None] @ vectors)[..., 0, :]

    def best_length(middle: Array, offsets: Array) -> Array:
        values, _, rotated = decompose(middle + offsets)
        cost = _best_signal(values, rotated**2, noise)[1] + TIE_BREAK * offsets
        return np.clip(middle + _lowest_point(offsets, cost), *LOG_LENGTH_BOUNDS)

    count, zooms = COARSE_SEARCH if t_s.shape[1] <= FEW_FIXES else FINE_SEARCH
    grid, spacing = np.linspace(*LOG_LENGTH_BOUNDS, count, retstep=True)
    log_length = best_length(np.zeros((1, 1, 1)), grid)
    for zoom in zooms:
        log_length = best_length(log_length, zoom * spacing * np.array([-1, 0, 1]))

    values, vectors, rotated = (part[:, :, 0] for part in decompose(log_length))
    log_signal, cost = _best_signal(values, rotated**2, noise)
    scale = np.sqrt(np.exp(log_signal)[..., None] * values + noise)
    sizes = np.isfinite(t_s).sum(axis=1, keepdims=True)
    padding = (t_s.shape[1] - sizes) * np.log(noise)
    log_likelihood = -0.5 * (cost - padding + sizes * np.log(2 * np.pi))
    whiteners = (w[:, :n] for w, n in zip(vectors / scale[:, :, None], sizes.flat, strict=True))
    length_s, sigma_f_m = np.exp(log_length[..., 0]), np.exp(log_signal / 2)
    fields = length_s, sigma_f_m, log_likelihood, whiteners, rotated / scale
    return [Fit(*row) for row in zip(*fields, strict=True)]


def _lowest_point(x: Array, cost: Array) -> Array:
    """The vertex of a parabola through the lowest costs (..., C) at evenly spaced `x` (C,)."""
    middle = np.clip(cost.argmin(axis=-1, keepdims=True), 1, len(x) - 2)
    left, centre, right = np.split(np.take_along_axis(cost, middle + np.arange(-1, 2), -1), 3, -1)
    shift = (left - right) / np.maximum(2 * (left - 2 * centre + right), 1e-12)
    return x[middle] + (x[1] - x[0]) * np.clip(shift, -1, 1)


def _best_signal(values: Array, squares: Array, noise: float) -> tuple[Array, Array]:
    """The log σf² that minimises Σ z²/v + log v, where v = σf² λ + σm², and that minimum.

    The sum runs over the last axis. Newton's method sets out from the best point of a grid.
    """
    values, squares = (np.ascontiguousarray(np.moveaxis(a, -1, 0)) for a in (values, squares))

    def cost(log_signal: Array) -> Array:
        variance = np.exp(log_signal) * values[:, None] + noise
        return (squares[:, None] / variance + np.log(variance)).sum(axis=0)

    costs = cost(LOG_SIGNALS.reshape(-1, *[1] * (values.ndim - 1)))
    log_signal = start = LOG_SIGNALS[costs.argmin(axis=0)]
    for _ in range(NEWTON_STEPS):
        signal = np.exp(log_signal) * values
        variance = signal + noise
        share, ratio = signal / variance, squares / variance
        slope = (share * (1 - ratio)).sum(axis=0)
        curvature = slope + (share**2 * (2 * ratio - 1)).sum(axis=0)
        step = (slope / np.maximum(curvature, 1e-12)).clip(-1, 1)
        log_signal = (log_signal - step).clip(*LOG_SIGNAL_BOUNDS)
    before, [after] = costs.min(axis=0), cost(log_signal)
    return np.where(after < before, log_signal, start), np.minimum(before, after)

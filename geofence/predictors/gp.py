"""The paper's predictors: one Gaussian process per axis, refitted at every fix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from geofence.arrays import Array, slices
from geofence.model.kernels import KERNELS
from geofence.model.trips import Track
from geofence.predictors.base import Window
from geofence.predictors.forecast import Forecasts
from geofence.predictors.gp_fit import Fit, fit

BLOCK_ENTRIES = 12_000  # Kernel entries per length scale fitted at once, which stay in the cache.


class Detrended(NamedTuple):
    """B windows of n fixes: times (B, n), the mean function's terms, and residuals (B, 2, n)."""

    t_s: Array
    level_m: Array
    m_per_s: Array
    residuals_m: Array

    def mean_m(self, t_s: Array) -> Array:
        """From the latest fix, shape (B, 2, T)."""
        return self.level_m + self.m_per_s * t_s


@dataclass(frozen=True)
class GaussianProcess:
    """With `trend`, the mean function is the line through the two latest fixes (`gp-mean`).

    Without, it is the window's average (`gp`).
    """

    components: ClassVar[int] = 1
    sigma_m: float
    kernel: str
    trend: bool

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Forecasts:
        """Windows of one size are fitted together. After a single fix, the user stays there."""
        sizes = np.array([len(window.fixes) for window in windows])
        offsets_m, variance_m2 = np.zeros((2, 2, len(windows), 1, len(steps_s)))
        for size in np.unique(sizes[sizes > 1]).tolist():
            alike = np.flatnonzero(sizes == size)
            for part in slices(len(alike), BLOCK_ENTRIES // size**2):
                rows = alike[part]
                found = self._predict([windows[row].fixes for row in rows], steps_s)
                offsets_m[:, rows, 0], variance_m2[:, rows, 0] = (f.swapaxes(0, 1) for f in found)
        latest_m = np.array([window.fixes.xy_m[-1] for window in windows])
        std_m = np.sqrt(variance_m2 + self.sigma_m**2)
        return Forecasts(latest_m, np.ones((len(windows), 1)), offsets_m, std_m)

    def fit(self, fixes: Track) -> Fit:
        """The fit of one window of at least two fixes."""
        return Fit(*(field[0] for field in self._fit(self._detrended([fixes]))))

    def mean_function(self, fixes: Track, t_s: Array) -> Array:
        """Shape (len(t_s), 2)."""
        return fixes.xy_m[-1] + self._detrended([fixes]).mean_m(t_s)[0].T

    def _detrended(self, tracks: list[Track]) -> Detrended:
        t_s, xy_m = np.array([f.t_s for f in tracks]), np.array([f.xy_m for f in tracks]).mT
        offsets_m, nothing = xy_m - xy_m[..., -1:], np.zeros((len(tracks), 2, 1))
        level_m = nothing if self.trend else offsets_m.mean(axis=2, keepdims=True)
        velocity = offsets_m[..., -2:-1] / t_s[:, None, -2:-1] if self.trend else nothing
        return Detrended(t_s, level_m, velocity, offsets_m - level_m - velocity * t_s[:, None])

    def _fit(self, windows: Detrended) -> Fit:
        return fit(windows.t_s, windows.residuals_m, KERNELS[self.kernel], self.sigma_m)

    def _predict(self, tracks: list[Track], steps_s: Array) -> tuple[Array, Array]:
        """The offset from the latest fix and its variance, each (B, 2, T)."""
        windows = self._detrended(tracks)
        fitted = self._fit(windows)
        signal, per_s = fitted.sigma_f_m[..., None] ** 2, 1 / fitted.length_s[..., None, None]
        lags = np.abs(steps_s - windows.t_s[:, None, :, None]) * per_s
        projected = (fitted.whitener.mT * signal[..., None]) @ KERNELS[self.kernel](lags)
        learnt_m = (fitted.whitened[:, :, None] @ projected)[:, :, 0]
        explained = np.einsum("bant,bant->bat", projected, projected)
        return windows.mean_m(steps_s) + learnt_m, np.maximum(signal - explained, 0)

"""The paper's predictors: one Gaussian process per axis, refitted at every fix."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.model.kernels import KERNELS
from geofence.model.trips import Track
from geofence.predictors.base import Window, batches
from geofence.predictors.forecast import Forecast
from geofence.predictors.gp_fit import Fit, fit

BLOCK_ENTRIES = 2_000  # Kernel entries per length scale fitted at once, which stay in the cache.
SIZE_STEP = 6  # Windows are padded to a multiple of this, so that one trip makes few batches.


@dataclass(frozen=True)
class GaussianProcess:
    """With `trend`, the mean function is the line through the two latest fixes (`gp-mean`).

    Without, it is the window's average (`gp`).
    """

    sigma_m: float
    kernel: str
    trend: bool

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        for batch in batches(windows):
            for window, fitted in zip(batch, self.fit(batch), strict=True):
                if fitted is None:
                    yield Forecast.standing(window.fixes.xy_m[-1], self.sigma_m)
                else:
                    yield self.predict(window.fixes, fitted, steps_s)

    def mean_function(self, fixes: Track, t_s: Array) -> Array:
        """Shape (len(t_s), 2)."""
        if not self.trend:
            return fixes.xy_m.mean(axis=0, keepdims=True).repeat(len(t_s), axis=0)
        velocity = (fixes.xy_m[-1] - fixes.xy_m[-2]) / -fixes.t_s[-2]
        return fixes.xy_m[-1] + t_s[:, None] * velocity

    def fit(self, windows: Sequence[Window]) -> list[Fit | None]:
        """Windows of about one size are fitted together. A single fix cannot be fitted.

        A window's padding depends on its own size alone, so its fit never depends on the others.
        """
        by_size = defaultdict(list)
        for index, window in enumerate(windows):
            if len(window.fixes) > 1:
                by_size[SIZE_STEP * math.ceil(len(window.fixes) / SIZE_STEP)].append(index)
        fits: dict[int, Fit] = {}
        for size, indices in by_size.items():
            for block in batches(indices, max(1, BLOCK_ENTRIES // size**2)):
                found = self._fit_padded([windows[index].fixes for index in block], size)
                fits.update(zip(block, found, strict=True))
        return [fits.get(index) for index in range(len(windows))]

    def _fit_padded(self, tracks: list[Track], size: int) -> list[Fit]:
        t_s, residuals_m = np.full((len(tracks), size), np.nan), np.zeros((len(tracks), 2, size))
        for row, fixes in enumerate(tracks):
            t_s[row, : len(fixes)] = fixes.t_s
            residuals_m[row, :, : len(fixes)] = (
                fixes.xy_m - self.mean_function(fixes, fixes.t_s)
            ).T
        return fit(t_s, residuals_m, KERNELS[self.kernel], self.sigma_m)

    def predict(self, fixes: Track, fitted: Fit, steps_s: Array) -> Forecast:
        signal = fitted.sigma_f_m[:, None] ** 2
        lags = np.abs(steps_s - fixes.t_s[:, None]) / fitted.length_s[:, None, None]
        projected = (fitted.whitener.mT * signal[..., None]) @ KERNELS[self.kernel](lags)
        mean_m = self.mean_function(fixes, steps_s) + (fitted.whitened[:, None] @ projected)[:, 0].T
        variance = np.maximum(signal - (projected**2).sum(axis=1), 0)
        return Forecast(np.ones(1), mean_m[None], np.sqrt(variance + self.sigma_m**2).T[None])

"""The paper's predictors: one Gaussian process per axis, refitted at every fix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.forecast import Forecast
from geofence.kernels import KERNELS
from geofence.predictors.base import Window, batches
from geofence.predictors.gp_fit import Fit, fit
from geofence.trips import Track

BLOCK_ENTRIES = 50_000  # Kernel entries per length scale fitted at once, which bounds memory.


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
        if not self.trend:
            return np.broadcast_to(fixes.xy_m.mean(axis=0), (len(t_s), 2))
        velocity = (fixes.xy_m[-1] - fixes.xy_m[-2]) / -fixes.t_s[-2]
        return fixes.xy_m[-1] + t_s[:, None] * velocity

    def fit(self, windows: Sequence[Window]) -> list[Fit | None]:
        """Windows of one size are fitted together. A single fix cannot be fitted."""
        by_size = defaultdict(list)
        for index, window in enumerate(windows):
            by_size[len(window.fixes)].append(index)
        by_size.pop(1, None)
        fits: dict[int, Fit] = {}
        for size, indices in by_size.items():
            for block in np.array_split(indices, 1 + len(indices) * size**2 // BLOCK_ENTRIES):
                tracks = [windows[index].fixes for index in block]
                t_s = np.array([track.t_s for track in tracks])
                residuals = np.array([(f.xy_m - self.mean_function(f, f.t_s)).T for f in tracks])
                found = fit(t_s, residuals, KERNELS[self.kernel], self.sigma_m)
                fits.update(zip(block.tolist(), found, strict=True))
        return [fits.get(index) for index in range(len(windows))]

    def predict(self, fixes: Track, fitted: Fit, steps_s: Array) -> Forecast:
        signal = fitted.sigma_f_m[:, None] ** 2
        lags = np.abs(steps_s[:, None] - fixes.t_s) / fitted.length_s[:, None, None]
        projected = KERNELS[self.kernel](lags) @ fitted.whitener * signal[..., None]
        mean_m = (projected @ fitted.whitened[..., None])[..., 0].T + self.mean_function(
            fixes, steps_s
        )
        variance = np.maximum(signal - np.einsum("atn,atn->at", projected, projected), 0)
        return Forecast(np.ones(1), mean_m[None], np.sqrt(variance + self.sigma_m**2).T[None])

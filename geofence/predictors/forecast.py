"""Where the user may be at each future moment."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.geometry.shapes import Shape


@dataclass(frozen=True, eq=False)
class Forecast:
    """A mixture of K Gaussians at T moments, each with independent axes, in local metres.

    `weights` has shape (K,); `means_m` and `std_m` have shape (K, T, 2) and include the
    measurement noise. A forecast that never changes has T = 1.
    """

    weights: Array
    means_m: Array
    std_m: Array

    @classmethod
    def standing(cls, xy_m: Array, sigma_m: float) -> "Forecast":
        return cls(np.ones(1), xy_m.reshape(1, 1, 2), np.full((1, 1, 2), float(sigma_m)))

    def at(self, steps: Array) -> "Forecast":
        """Only the moments with these indices."""
        steps = np.minimum(steps, self.means_m.shape[1] - 1)
        return Forecast(self.weights, self.means_m[:, steps], self.std_m[:, steps])

    def spread_m(self) -> Array:
        """The whole mixture's standard deviation per axis, shape (T,)."""
        return _spread_m(
            self.weights, np.moveaxis(self.means_m, -1, 0), np.moveaxis(self.std_m, -1, 0)
        )

    def density(self, xy_m: Array) -> Array:
        """Per square metre, at points of shape (..., T, 2)."""
        z = (xy_m[..., None, :, :] - self.means_m) / self.std_m
        each = np.exp(-0.5 * (z**2).sum(axis=-1)) / (2 * np.pi * self.std_m.prod(axis=-1))
        return self.weights @ each

    def probability(self, shape: Shape) -> Array:
        """The exact p_R(t), shape (T,)."""
        mass = shape.mass(self.means_m.reshape(-1, 2), self.std_m.reshape(-1, 2))
        return self.weights @ mass.reshape(len(self.weights), -1)


@dataclass(frozen=True, eq=False)
class Forecasts:
    """B forecasts, filled up to K components each with ones of no weight.

    `weights` is (B, K). `offsets_m` and `std_m` are (2 axes, B, K, T). The offsets are from
    `origins_m` (B, 2), which keeps them small enough for single precision.
    """

    origins_m: Array
    weights: Array
    offsets_m: Array
    std_m: Array

    @classmethod
    def standing(cls, xy_m: Array, sigma_m: Array) -> "Forecasts":
        """One for each place (B, 2), with its own deviation."""
        std_m = np.tile(sigma_m.astype(float), (2, 1))[..., None, None]
        return cls(xy_m, np.ones((len(xy_m), 1)), np.zeros_like(std_m), std_m)

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, window: int) -> Forecast:
        real = self.weights[window] > 0
        offsets_m, std_m = (
            np.moveaxis(values[:, window, real], 0, -1).astype(float)
            for values in (self.offsets_m, self.std_m)
        )
        return Forecast(self.weights[window, real], self.origins_m[window] + offsets_m, std_m)

    def some(self, windows: slice) -> "Forecasts":
        gaussians = self.offsets_m[:, windows], self.std_m[:, windows]
        return Forecasts(self.origins_m[windows], self.weights[windows], *gaussians)

    def __iter__(self) -> Iterator[Forecast]:
        return map(self.__getitem__, range(len(self)))

    def spread_m(self, steps: Array) -> Array:
        """Each whole mixture's standard deviation per axis at these moments, shape (B, steps)."""
        steps = np.minimum(steps, self.std_m.shape[3] - 1)
        return _spread_m(self.weights, self.offsets_m.take(steps, 3), self.std_m.take(steps, 3))


def _spread_m(weights: Array, means_m: Array, std_m: Array) -> Array:
    """For weights (..., K) and Gaussians (2, ..., K, T)."""
    apart_m = means_m - weights[..., None, :] @ means_m
    return np.sqrt((weights[..., None, :] @ (std_m**2 + apart_m**2)).mean(axis=0)[..., 0, :])

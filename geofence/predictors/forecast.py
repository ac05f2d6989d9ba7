"""Where the user may be at each future moment."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from geofence.arrays import Array
from geofence.geometry.probability import TAIL_SIGMAS
from geofence.geometry.shapes import Shape, overlaps

NEGLIGIBLE = 1e-9  # A smaller probability counts as zero.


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
        weights = self.weights[:, None, None]
        offsets = self.means_m - (weights * self.means_m).sum(axis=0)
        return np.sqrt((weights * (self.std_m**2 + offsets**2)).sum(axis=(0, 2)) / 2)

    def density(self, xy_m: Array) -> Array:
        """Per square metre, at points of shape (..., T, 2)."""
        z = (xy_m[..., None, :, :] - self.means_m) / self.std_m
        each = np.exp(-0.5 * (z**2).sum(axis=-1)) / (2 * np.pi * self.std_m.prod(axis=-1))
        return self.weights @ each

    def probability(self, shape: Shape) -> Array:
        """p_R(t), shape (T,)."""
        margin_m = TAIL_SIGMAS * self.std_m
        near = overlaps(self.means_m - margin_m, self.means_m + margin_m, shape.box)
        mass = np.zeros(near.shape)
        mass[near] = shape.mass(self.means_m[near], self.std_m[near])
        return self.weights @ mass

    def peak_in(self, box: Array) -> float:
        """The highest p_R(t) of a box, shape (2, 2): a cheap bound for any shape inside it."""
        low, high = ndtr((box[:, None, None] - self.means_m) / self.std_m)
        sides = high - low
        return float((self.weights @ (sides[..., 0] * sides[..., 1])).max())

    def reach(self, floor: float, area_m2: float = np.inf) -> Array:
        """A box, shape (2, 2), that any region must touch for its p_R(t) to pass `floor`.

        If no region is larger than `area_m2`, moments when the forecast is spread too thin for
        any of them are left out.
        """
        floor = max(floor, NEGLIGIBLE)
        peak_density = self.weights @ (1 / (2 * np.pi * self.std_m[..., 0] * self.std_m[..., 1]))
        moments = 1 + np.flatnonzero(peak_density * area_m2 > floor).max(initial=0)
        means_m = self.means_m[:, :moments]
        margin_m = max(-ndtri(floor), 0.0) * self.std_m[:, :moments]
        low, high = means_m - margin_m, means_m + margin_m
        return np.array(
            [[low[..., 0].min(), low[..., 1].min()], [high[..., 0].max(), high[..., 1].max()]]
        )

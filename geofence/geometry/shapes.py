"""One region in local metres: what it contains, and the exact mass of Gaussians in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geofence.arrays import Array
from geofence.geometry.blur import Blurred
from geofence.geometry.probability import TAIL_SIGMAS, directed_edges, disc_mass, polygon_mass

FEW_EDGES = 24  # Up to this many, a plain sum over the edges is the fastest way to an exact mass.


@dataclass(frozen=True, eq=False)
class Disc:
    centre_m: Array
    radius_m: float

    @property
    def box(self) -> Array:
        """The lower and the upper corner, shape (2, 2)."""
        return np.array([self.centre_m - self.radius_m, self.centre_m + self.radius_m])

    def contains(self, xy_m: Array) -> Array:
        return np.hypot(*(xy_m - self.centre_m).T) <= self.radius_m

    def mass(self, means_m: Array, std_m: Array) -> Array:
        return disc_mass((means_m - self.centre_m).T / self.radius_m, std_m.T / self.radius_m)


@dataclass(frozen=True, eq=False)
class Area:
    polygon: shapely.Geometry

    @property
    def box(self) -> Array:
        return np.reshape(self.polygon.bounds, (2, 2))

    @cached_property
    def edges(self) -> Array:
        return directed_edges(self.polygon)[0]

    def contains(self, xy_m: Array) -> Array:
        return shapely.intersects_xy(self.polygon, *xy_m.T)

    def mass(self, means_m: Array, std_m: Array) -> Array:
        if len(self.edges) <= FEW_EDGES:
            return polygon_mass(self.edges, means_m, std_m)
        mass, wide = np.zeros(len(means_m)), self._blurred.suits(std_m)
        mass[wide] = self._blurred.mass(means_m[wide], std_m[wide])
        mass[~wide] = self._narrow_mass(means_m[~wide], std_m[~wide])
        return mass

    def _narrow_mass(self, means_m: Array, std_m: Array) -> Array:
        """A Gaussian that does not reach the boundary is wholly in or wholly out."""
        mass = self.contains(means_m).astype(float)
        cut = shapely.dwithin(
            self._boundary, shapely.points(means_m), TAIL_SIGMAS * std_m.max(axis=1)
        )
        mass[cut] = polygon_mass(self.edges, means_m[cut], std_m[cut])
        return mass

    @cached_property
    def _blurred(self) -> Blurred:
        return Blurred(self.polygon)

    @cached_property
    def _boundary(self) -> shapely.Geometry:
        boundary = self.polygon.boundary
        shapely.prepare(boundary)
        return boundary


Shape = Disc | Area

"""Regions in local metres. Each knows what it contains, where a track crosses it, and its mass."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geofence.arrays import Array
from geofence.geometry.blur import Blurred
from geofence.geometry.probability import TAIL_SIGMAS, directed_edges, disc_mass, polygon_mass

FEW_EDGES = 24  # Up to this many, a plain sum over the edges is the fastest way to a mass.


@dataclass(frozen=True, eq=False)
class Disc:
    centre_m: Array
    radius_m: float

    @cached_property
    def box(self) -> Array:
        """The lower and the upper corner, shape (2, 2)."""
        return np.array([self.centre_m - self.radius_m, self.centre_m + self.radius_m])

    def contains(self, xy_m: Array) -> Array:
        return np.hypot(*(xy_m - self.centre_m).T) <= self.radius_m

    def mass(self, means_m: Array, std_m: Array) -> Array:
        return disc_mass(self.radius_m, means_m - self.centre_m, std_m)

    def crossings(self, starts_m: Array, ends_m: Array) -> tuple[Array, Array]:
        """Which segments meet the rim, and at what fraction of their length."""
        step, offset = ends_m - starts_m, starts_m - self.centre_m
        a, b = (step**2).sum(axis=1), (step * offset).sum(axis=1)
        discriminant = b**2 - a * ((offset**2).sum(axis=1) - self.radius_m**2)
        met = np.flatnonzero(discriminant > 0)
        fraction = (np.outer([-1, 1], np.sqrt(discriminant[met])) - b[met]) / a[met]
        within = (fraction >= 0) & (fraction <= 1)
        return np.array([met, met])[within], fraction[within]


@dataclass(frozen=True, eq=False)
class Area:
    polygon: shapely.Geometry

    @cached_property
    def box(self) -> Array:
        return np.reshape(self.polygon.bounds, (2, 2))

    @cached_property
    def edges(self) -> Array:
        return directed_edges(self.polygon)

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

    def crossings(self, starts_m: Array, ends_m: Array) -> tuple[Array, Array]:
        segments = shapely.linestrings(np.stack([starts_m, ends_m], axis=1))
        tree = shapely.STRtree(np.asarray(shapely.linestrings(self.edges)))
        met, edge = tree.query(np.asarray(segments), predicate="intersects")
        side = self.edges[edge, 1] - self.edges[edge, 0]
        closing = _cross((ends_m - starts_m)[met], side)
        gap = _cross(self.edges[edge, 0] - starts_m[met], side)
        across = closing != 0  # A segment along an edge is cut by that edge's neighbours.
        return met[across], np.clip(gap[across] / closing[across], 0, 1)


Shape = Disc | Area


def _cross(a: Array, b: Array) -> Array:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def overlaps(low: Array, high: Array, box: Array) -> Array:
    """Which of the boxes from `low` to `high`, each (..., 2), touch `box`."""
    touching = (low <= box[1]) & (high >= box[0])
    return touching[..., 0] & touching[..., 1]

"""Longitude and latitude to local metres, and back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from geofence.arrays import Array

EARTH = Geod(ellps="WGS84")
PLANE_REACH_M = 500_000  # Further from its origin, a local plane stretches by over 0.1%.


@dataclass(frozen=True)
class Frame:
    """The azimuthal equidistant plane around one point: x runs east and y north, in metres.

    It is built on geodesics, so the date line and the poles are not special. With arrays for `lon`
    and `lat` it is many planes, one for each point that it is given.
    """

    lon: Any
    lat: Any

    @classmethod
    def join(cls, frames: Sequence["Frame"]) -> "Frame":
        return cls(np.array([f.lon for f in frames]), np.array([f.lat for f in frames]))

    def __getitem__(self, rows: Array) -> "Frame":
        return Frame(self.lon[rows], self.lat[rows])

    def to_xy(self, lon: ArrayLike, lat: ArrayLike) -> Array:
        """Shape (N, 2)."""
        azimuth, _, distance_m = EARTH.inv(*_plain(self.lon, self.lat, lon, lat))
        angle = np.radians(azimuth)
        return _pairs(distance_m * np.sin(angle), distance_m * np.cos(angle))

    def to_lonlat(self, xy_m: Array) -> Array:
        """The same shape as `xy_m`. Longitudes run on past ±180°, so that lines stay whole."""
        x, y = xy_m.reshape(-1, 2).T
        azimuth = np.degrees(np.arctan2(x, y))
        lon, lat, _ = EARTH.fwd(*_plain(self.lon, self.lat, azimuth, np.hypot(x, y)))
        return _pairs(unwrap(np.asarray(lon), self.lon), lat).reshape(xy_m.shape)


def _plain(*values: ArrayLike) -> list[Any]:
    """Arguments of one length. A lone point goes as floats: pyproj warns on arrays of one."""
    together = np.empty((len(values), *np.broadcast(*values).shape))
    for row, value in enumerate(values):
        together[row] = value
    return together.ravel().tolist() if together.size == len(values) else list(together)


def _pairs(first: ArrayLike, second: ArrayLike) -> Array:
    pairs = np.empty((np.size(first), 2))
    pairs[:, 0], pairs[:, 1] = first, second
    return pairs


def unwrap(lon: Array, around: Array | float) -> Array:
    """The same longitudes, moved by whole turns to within 180° of `around`."""
    return lon - 360 * np.rint((lon - around) / 360)


def geocentric(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Earth-centred metres, shape (..., 3). One index of these serves the whole globe."""
    lon, lat = np.radians(lon), np.radians(lat)
    rise, xyz_m = np.sin(lat), np.empty((*np.broadcast(lon, lat).shape, 3))
    radius_m = EARTH.a / np.sqrt(1 - EARTH.es * rise**2)
    ring_m = radius_m * np.cos(lat)
    xyz_m[..., 0], xyz_m[..., 1] = ring_m * np.cos(lon), ring_m * np.sin(lon)
    xyz_m[..., 2] = radius_m * (1 - EARTH.es) * rise
    return xyz_m


def geodetic(x_m: float, y_m: float, z_m: float) -> tuple[float, float]:
    """The longitude and latitude that `geocentric` made this point from."""
    lon, lat = np.degrees(np.arctan2([y_m, z_m], [x_m, (1 - EARTH.es) * np.hypot(x_m, y_m)]))
    return float(lon), float(lat)


def step_lengths_m(lon: Array, lat: Array) -> Array:
    """The straight distance between consecutive points."""
    return np.linalg.norm(np.diff(geocentric(lon, lat), axis=0), axis=1)

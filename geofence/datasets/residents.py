"""The simulated town's residents and their shops. generate.py makes the files."""

import io
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from geofence.io import read_fences
from geofence.model.dataset import Dataset
from geofence.model.trips import Trip
from geofence.paths import DATA

LOGS_FILE, SHOPS_FILE = "residents_logs.npz", "residents_shops.geojson"
CREDIT = "Simulated data: an invented town, with invented people and shops."
# Time, longitude, latitude and accuracy are kept as whole multiples of 1 s and about 1 m.
PER_UNIT = np.array([[1], [100_000], [100_000], [1]])


@cache
def load_residents() -> Dataset:
    trips, shops = tuple(read_logs(DATA / LOGS_FILE)), tuple(read_fences(DATA / SHOPS_FILE))
    return Dataset("Simulated residents", trips, shops, "residents", CREDIT, key="residents")


def packed_logs(trips: Sequence[Trip]) -> bytes:
    """The steps from point to point, which are smaller than CSV and far quicker to read."""
    points = np.hstack([[trip.time_s, trip.lon, trip.lat, trip.accuracy_m] for trip in trips])
    file = io.BytesIO()
    np.savez_compressed(
        file,
        ids=[trip.id for trip in trips],
        users=[str(trip.user) for trip in trips],
        counts=[len(trip) for trip in trips],
        steps=np.diff(np.rint(points * PER_UNIT), prepend=0).astype(np.int32),
    )
    return file.getvalue()


def read_logs(path: Path) -> list[Trip]:
    with np.load(path) as file:
        points = file["steps"].cumsum(axis=1, dtype=np.int64) / PER_UNIT
        parts = np.split(points, file["counts"].cumsum()[:-1], axis=1)
        named = zip(file["ids"].tolist(), parts, file["users"].tolist(), strict=True)
    return [Trip(name, part[0], part[1], part[2], part[3], user) for name, part, user in named]

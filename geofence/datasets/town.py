"""The simulated town that the dashboard opens on. generate.py makes its files."""

import gzip
import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from geofence.arrays import Array
from geofence.io import read_fences, read_trips
from geofence.model.dataset import Dataset
from geofence.paths import DATA

TRIPS_FILE, FENCES_FILE, MAP_FILE = "town_trips.csv.gz", "town_fences.geojson", "town_map.json.gz"
CREDIT = "Simulated data: an invented town and invented drives."


@dataclass(frozen=True, eq=False)
class TownMap:
    """Paths and, for `river` and `parks`, polygon rings. Each has shape (N, 2): lon, lat."""

    streets: list[Array]
    main_roads: list[Array]
    bridges: list[Array]
    river: list[Array]
    parks: list[Array]


@cache
def load_town() -> Dataset:
    trips, fences = read_trips(DATA / TRIPS_FILE), read_fences(DATA / FENCES_FILE)
    return Dataset("Simulated town", tuple(trips), tuple(fences), "town", CREDIT, key="town")


@cache
def town_map() -> TownMap:
    layers = json.loads(gzip.decompress((DATA / MAP_FILE).read_bytes()))
    return TownMap(**{name: [np.array(path) for path in paths] for name, paths in layers.items()})

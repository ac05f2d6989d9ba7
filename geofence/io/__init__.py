"""Reading and writing trips and fences."""

import gzip
import io
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from geofence.errors import InputError
from geofence.fences import Fence, outline
from geofence.io.writers import fences_geojson, table_csv, trips_csv
from geofence.trips import Trip


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes

    @classmethod
    def from_path(cls, path):
        try:
            return cls(Path(path).name, Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}.") from None


@dataclass(frozen=True)
class ReadOptions:
    pass


class Report:
    def lines(self):
        return []


@dataclass
class LoadedTrips:
    trips: list
    report: Report


@dataclass
class LoadedFences:
    fences: list
    report: Report


def parse_json(content):
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON: {error}") from None


def load_trips(sources, options=ReadOptions()):
    trips = []
    for source in sources:
        content = gzip.decompress(source.content) if source.content[:2] == b"\x1f\x8b" else source.content
        table = pd.read_csv(io.BytesIO(content), dtype={"TRIP_ID": str, "trip_id": str, "user_id": str})
        if "POLYLINE" in table:
            seen = set()
            for row in table.itertuples():
                points = np.array(json.loads(row.POLYLINE))
                if len(points) > 1:
                    name = row.TRIP_ID + (" (2)" if row.TRIP_ID in seen else "")
                    seen.add(name)
                    times = row.TIMESTAMP + 15.0 * np.arange(len(points))
                    trips.append(Trip(name, times, *points.T, times * np.nan, str(row.TAXI_ID)))
            continue
        table = table.rename(columns={"latitude": "lat", "longitude": "lon", "track_id": "trip_id"})
        table["time"] = (pd.to_datetime(table.time, utc=True, format="ISO8601") - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
        for name, rows in table.drop_duplicates(["trip_id", "time"]).groupby("trip_id", sort=False):
            rows = rows.sort_values("time")
            accuracy = rows.get("accuracy_m", rows.time * np.nan).to_numpy(float)
            user = rows.user_id.iloc[0] if "user_id" in rows else None
            trips.append(Trip(str(name), *(rows[c].to_numpy() for c in ("time", "lon", "lat")), accuracy, user))
    return LoadedTrips(trips, Report())


def fences_from_geojson(document):
    fences = []
    for number, feature in enumerate(document.get("features", [document]), 1):
        about, geometry = feature.get("properties") or {}, feature["geometry"]
        parts = geometry["coordinates"]
        if geometry["type"] == "Point":
            shape = shapely.Point(parts)
        else:
            parts = [parts] if geometry["type"] == "Polygon" else parts
            shape = outline([[np.array(ring, float)[:, :2] for ring in part] for part in parts])[0]
        fences.append(Fence(about.get("name", f"Fence {number}"), shape, about.get("radius_m"), about.get("trigger", "entry"), about.get("message", "")))
    return LoadedFences(fences, Report())


def load_fences(sources, options=ReadOptions()):
    return LoadedFences([f for s in sources for f in fences_from_geojson(parse_json(s.content)).fences], Report())


def read_trips(*paths, **options):
    return load_trips([Source.from_path(path) for path in paths]).trips


def read_fences(*paths, **options):
    return load_fences([Source.from_path(path) for path in paths]).fences

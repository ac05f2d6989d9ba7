"""A user's own trips inside a saved file, to the last bit: as numbers, or packed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from geofence import limits
from geofence.arrays import Array
from geofence.evaluation.cases import Case
from geofence.geometry.projection import geocentric, step_lengths_m
from geofence.io.document import Json, damaged, entry, pack, unpack
from geofence.model.trips import Trip
from geofence.predictors.runs import NEAR_M

COLUMNS = ("time_s", "lon", "lat", "accuracy_m")
LATEST_S = 1e11


def trip_json(trip: Trip) -> Json:
    columns = {name: getattr(trip, name).tolist() for name in COLUMNS[:3]}
    if not np.isnan(trip.accuracy_m).all():
        columns["accuracy_m"] = [None if np.isnan(a) else a for a in trip.accuracy_m.tolist()]
    return {"id": trip.id, **({} if trip.user is None else {"user": trip.user}), **columns}


def trips_from_json(items: list[Any]) -> tuple[Trip, ...]:
    fixes = sum(len(entry(item, "time_s", list)) for item in items)
    limits.check_count("fixes", fixes, limits.FIXES)
    return _checked([_trip(item) for item in items])


def packed_trips(trips: Sequence[Trip]) -> Json:
    """`fixes` has the columns as 64-bit floats, with like bytes together to pack better."""
    columns = [np.concatenate([getattr(trip, name) for trip in trips]) for name in COLUMNS]
    return {
        "ids": [trip.id for trip in trips],
        "users": [trip.user for trip in trips],
        "lengths": [len(trip) for trip in trips],
        "fixes": pack(np.concatenate(columns).astype("<f8").view("u1").reshape(-1, 8).T.tobytes()),
    }


def unpacked_trips(item: Any) -> tuple[Trip, ...]:
    ids, users, lengths = (entry(item, name, list) for name in ("ids", "users", "lengths"))
    if not (0 < len(ids) == len(users) == len(lengths)):
        raise damaged("its lists of trips are empty or differ in length")
    named = all(type(name) is str for name in ids + [u for u in users if u is not None])
    if not (named and all(type(length) is int and length > 0 for length in lengths)):
        raise damaged("a trip's id, user or length is of the wrong kind")
    limits.check_count("trips", len(ids), limits.TRIPS)
    limits.check_count("fixes", sum(lengths), limits.FIXES)
    size_bytes = 8 * len(COLUMNS) * sum(lengths)
    content = unpack(entry(item, "fixes", str), size_bytes)
    if len(content) != size_bytes:
        raise damaged("some of its fixes are missing")
    values = np.frombuffer(content, "u1").reshape(8, -1).T.copy().view("<f8")
    parts = np.split(values.reshape(len(COLUMNS), -1), np.cumsum(lengths)[:-1], axis=1)
    return _checked(
        [
            Trip(name, time_s, lon, lat, accuracy_m, user)
            for name, user, (time_s, lon, lat, accuracy_m) in zip(ids, users, parts, strict=True)
        ]
    )


def _trip(item: Json) -> Trip:
    unknown = [None] * len(item["time_s"])
    time_s, lon, lat, accuracy_m = (_column({"accuracy_m": unknown, **item}, c) for c in COLUMNS)
    if not 0 < len(time_s) == len(lon) == len(lat) == len(accuracy_m):
        raise damaged("a trip's columns are empty or differ in length")
    user = entry(item, "user", str) if "user" in item else None
    return Trip(entry(item, "id", str), time_s, lon, lat, accuracy_m, user)


def _checked(trips: Sequence[Trip]) -> tuple[Trip, ...]:
    if len({trip.id for trip in trips}) < len(trips):
        raise damaged("two trips have the same id")
    for trip in trips:
        if not ((np.abs(trip.time_s) < LATEST_S).all() and (np.diff(trip.time_s) > 0).all()):
            raise damaged("a trip's times are missing or out of order")
        if not ((np.abs(trip.lon) <= 360).all() and (np.abs(trip.lat) <= 90).all()):
            raise damaged("a trip has a position that is not on the globe")
        if ((trip.accuracy_m <= 0) | (trip.accuracy_m > 1e9)).any():
            raise damaged("a trip has an impossible accuracy")
    return tuple(trips)


def _column(item: Json, name: str) -> Array:
    values = entry(item, name, list)
    try:
        return np.array(values, dtype=float).reshape(len(values))
    except (TypeError, ValueError, OverflowError):
        raise damaged(f"“{name}” must hold only numbers") from None


def learnt_from(case: Case, trips: Sequence[Trip]) -> list[Trip]:
    """The other drivers' trips that pass near one of the case's fixes."""
    fixes = KDTree(geocentric(*case.frame.to_lonlat(case.fixes.xy_m).T))

    def passes(trip: Trip) -> bool:
        # A path can come closer than its points do, by half the step between two of them.
        reach_m = 2 * NEAR_M + np.append(step_lengths_m(trip.lon, trip.lat), 0) / 2
        reach_m[1:] = np.maximum(reach_m[1:], reach_m[:-1])
        return bool((fixes.query(geocentric(trip.lon, trip.lat))[0] <= reach_m).any())

    return [trip for trip in trips if trip.driver != case.trip.driver and passes(trip)]

"""A user's own trips inside a scenario file, to the last bit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from geofence import limits
from geofence.arrays import Array
from geofence.evaluation.cases import Case
from geofence.geometry.projection import geocentric, step_lengths_m
from geofence.model.trips import Trip
from geofence.predictors.routes import NEAR_M
from geofence.project.saved.document import Json, damaged, entry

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
    trips = tuple(_trip(item) for item in items)
    if len({trip.id for trip in trips}) < len(trips):
        raise damaged("two trips have the same id")
    return trips


def _trip(item: Json) -> Trip:
    unknown = [None] * len(item["time_s"])
    time_s, lon, lat, accuracy_m = (_column({"accuracy_m": unknown, **item}, c) for c in COLUMNS)
    if not 0 < len(time_s) == len(lon) == len(lat) == len(accuracy_m):
        raise damaged("a trip's columns are empty or differ in length")
    if not ((np.abs(time_s) < LATEST_S).all() and (np.diff(time_s) > 0).all()):
        raise damaged("a trip's times are missing or out of order")
    if not ((np.abs(lon) <= 360).all() and (np.abs(lat) <= 90).all()):
        raise damaged("a trip has a position that is not on the globe")
    if ((accuracy_m <= 0) | (accuracy_m > 1e9)).any():
        raise damaged("a trip has an impossible accuracy")
    user = entry(item, "user", str) if "user" in item else None
    return Trip(entry(item, "id", str), time_s, lon, lat, accuracy_m, user)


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

"""GeoJSON: timed points and timed lines as trips; polygons and circles as fences."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from geofence import limits
from geofence.errors import InputError
from geofence.io.file import File
from geofence.io.headings import candidates
from geofence.io.report import Kind
from geofence.io.sketches import Sketch
from geofence.io.table import Table, Track, records_table, tracks_table
from geofence.io.writers import FENCES_VERSION, VERSION_MEMBER

Json = dict[str, Any]
# Where converters keep the times of a line's points.
TIME_LISTS = ("coordtimes", "times", "timestamps", "time", "timestamp", "datetimes")
LAT, LON = "geometry latitude", "geometry longitude"


def fits(file: File) -> bool:
    shapes = file.has_key("type") and file.has_key("coordinates", "geometries")
    return shapes or file.has_key("features", "geometry")


def _features(document: Any) -> Iterator[tuple[Json, Json]]:
    """Each one's geometry and properties. A bare geometry or a list of features will also do."""
    if isinstance(document, list):
        for item in document:
            yield from _features(item)
    elif "features" in document:
        yield from _features(list(document["features"]))
    elif "geometry" in document or "properties" in document:
        properties = dict(document.get("properties") or {})
        yield dict(document.get("geometry") or {}), properties
    else:
        yield dict(document), {}


def _crs(document: Any) -> str | None:
    """The first GeoJSON let a file name a projection, and GIS programs still do."""
    crs = document.get("crs") if isinstance(document, dict) else None
    name = (crs.get("properties") or {}).get("name") if isinstance(crs, dict) else None
    return name if isinstance(name, str) else None


def tables(file: File) -> list[Table]:
    tracks, points, kinds = [], [], []
    for geometry, properties in _features(file.json):
        kinds.append(kind := str(geometry.get("type")).lower())
        if kind in ("point", "none"):
            position: list[Any] = list(geometry.get("coordinates") or [])
            lon, lat, _, time = (position + [None] * 4)[:4]
            timed = {"timestamp": time} if _is_epoch(time) else {}
            points.append(timed | properties | {LAT: lat, LON: lon})
        elif kind in ("linestring", "multilinestring", "multipoint"):
            tracks += _timed_line(geometry, properties, len(kinds))
    if not tracks and "point" not in kinds:
        raise InputError(
            "It holds areas, and no trips: load it as fences."
            if any("polygon" in kind for kind in kinds)
            else "It has no points or lines with times. A line needs a coordTimes property, or "
            "the time as each point's fourth number."
        )
    template = "Left out {}, as not part of a timed " + ("line" if tracks else "point")
    file.report.add(Kind.DROPPED, template, len(kinds) - len(tracks or points), "feature")
    if tracks:
        return [tracks_table(tracks, _crs(file.json))]
    table = records_table(points, "point")
    return [replace(table, fixed={"lat": LAT, "lon": LON}, crs=_crs(file.json))]


def _timed_line(geometry: Json, properties: Json, number: int) -> list[Track]:
    positions = geometry["coordinates"]
    if geometry["type"].lower() == "multilinestring":
        positions = [position for line in positions for position in line]
    lists = {**properties, **(properties.get("coordinateProperties") or {})}
    lists = {key.lower(): value for key, value in lists.items() if isinstance(value, list)}
    if key := next((key for key in TIME_LISTS if key in lists), None):
        times = [t for part in lists[key] for t in (part if isinstance(part, list) else [part])]
    else:  # As in kepler.gl: longitude, latitude, altitude and time.
        times = [p[3] if len(p) > 3 else p[-1] if _is_epoch(p[-1]) else None for p in positions]
    if all(time is None for time in times):
        return []
    if len(times) != len(positions):
        raise InputError(
            f"Feature {number} has {len(times):,} times but {len(positions):,} positions, so they "
            "cannot be paired."
        )
    labels = {key: value for key, value in properties.items() if isinstance(value, str | int)}
    names = [*candidates("trip", labels), *candidates("name", labels)]
    name, user = (labels[k[0]] if k else "" for k in (names, [*candidates("user", labels)]))
    return [Track([(t, p[1], p[0]) for t, p in zip(times, positions, strict=True)], name, user)]


def _is_epoch(value: Any) -> bool:
    return isinstance(value, int | float) and value > 1e8


def sketches(file: File) -> Iterator[Sketch]:
    return document_sketches(file.json)


def document_sketches(document: Any) -> Iterator[Sketch]:
    if isinstance(document, dict) and int(document.get(VERSION_MEMBER, 1)) > FENCES_VERSION:
        raise InputError("These fences are from a newer Geofence Lab. Upgrade to open them.")
    for number, (geometry, properties) in enumerate(_features(document), 1):
        sketch = Sketch.described(f"feature {number}", properties)
        sketch.crs = _crs(document)
        try:
            if geometry:
                sketch.add(geometry)
        except limits.TooLarge:
            raise
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
            fault = "Its coordinates are missing, or not nested as its type needs"
            sketch = Sketch(sketch.where, sketch.name, fault=fault)
        yield sketch

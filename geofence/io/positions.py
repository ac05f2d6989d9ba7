"""Coordinates as longitude and latitude in degrees, or a question when they cannot be."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc
from pyproj import Transformer
from pyproj.exceptions import ProjError

from geofence.arrays import Array
from geofence.errors import AmbiguousInput, InputError
from geofence.io.columns import Roles
from geofence.io.headings import words
from geofence.io.numbers import degrees, numbers
from geofence.io.options import ReadOptions
from geofence.io.report import Kind, Report, quoted
from geofence.io.table import Table, matches

# Devices that store whole numbers count in these parts of a degree.
PARTS_PER_DEGREE = {"e7": 1e7, "e6": 1e6, "semicircles": 2**31 / 180}
WEB_MERCATOR = "EPSG:3857"
DEGREES = re.compile(r"(?i).*(CRS84|\b4326|\b4979)$")
WKT_POINT = r"(?i)^(?:SRID=\d+;)?\s*POINT[ ZM]*\(\s*(?P<a>[^\s)]+)\s+(?P<b>[^\s)]+)"
PAIRS = (
    r"^(?:geo:)?[(\[]?\s*(?P<a>[^,;]+?)\s*[,;]\s*(?P<b>[^,;]+?)\s*(?:,\s*[-\d.]+)?[)\]]?$",
    r"^[(\[]?(?P<a>[^;\s]+?)[;,]?\s+(?P<b>[^;\s]+?)[)\]]?$",
    r"^(?P<a>[^;]+);(?P<b>[^;]+)$",
)
SWAPPED_SHARE = 0.2


def table_positions(table: Table, roles: Roles, report: Report) -> tuple[Array, Array]:
    """x and y as the file has them."""
    if roles["lat"] == roles["lon"]:
        return _pairs(table, roles["lat"], report)
    return _axis(table, roles["lon"], "east", "west"), _axis(table, roles["lat"], "north", "south")


def _axis(table: Table, name: str, plus: str, minus: str) -> Array:
    values = numbers(table.columns[name], degrees)
    values /= next((PARTS_PER_DEGREE[word] for word in words(name) if word in PARTS_PER_DEGREE), 1)
    # Loggers put the sign in a column of its own: right beside the number, or headed "N/S".
    spellings = {plus, minus, plus[0], minus[0]}
    at = list(table.columns).index(name)
    for n, other in enumerate(table.columns):
        if abs(n - at) != 1 and "".join(words(other)) != plus[0] + minus[0]:
            continue
        if (cells := {cell.lower() for cell in table.sample(other)}) and cells <= spellings:
            negative = matches(table.columns[other], f"(?i)^{minus[0]}")
            values = np.where(negative, -np.abs(values), values)
    return values


def _pairs(table: Table, name: str, report: Report) -> tuple[Array, Array]:
    texts = table.columns[name]
    pattern = max((WKT_POINT, *PAIRS[::-1]), key=lambda pattern: matches(texts, pattern).sum())
    parts = pc.extract_regex(texts, pattern).flatten()
    first, second = (numbers(pc.utf8_trim_whitespace(p.fill_null("")), degrees) for p in parts)
    if pattern == WKT_POINT:
        return first, second
    named = re.match(r".*?(lat|lon|lng)", name.lower())
    lon_first = named[1] != "lat" if named else matches(texts, r"^\[").any()
    order = "longitude, latitude" if lon_first else "latitude, longitude"
    template = f"Column {quoted(name)} was read as {order}"
    report.add(Kind.READ if named else Kind.WARNING, template + ". If not, swap the axes")
    return (first, second) if lon_first else (second, first)


@dataclass(frozen=True)
class Placing:
    """How the coordinates of "trips" or of "fences" get on to the globe."""

    subject: str
    options: ReadOptions
    report: Report

    def lonlat(self, x: Array, y: Array, declared_crs: str | None) -> tuple[Array, Array]:
        if self.options.swap_axes in (self.subject, "both"):
            x, y = y, x
            self.report.add(Kind.READ, "Latitude and longitude were swapped, as asked")
        known = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
        if not known.any():
            return x, y
        crs = None if DEGREES.match(declared_crs or "") else declared_crs
        if np.mean(np.maximum(np.abs(x[known]), np.abs(y[known])) > 360) > 0.5:
            crs = self.options.crs or crs
            if crs is None:
                raise _not_degrees(float(np.median(x[known])), float(np.median(y[known])))
        if crs:
            self.report.add(Kind.READ, f"Coordinates were converted from {crs[:40]}")
            return _conversion(crs)(np.where(known, x, np.nan), y)
        self._check_order(x[known], y[known])
        return x, y

    def _check_order(self, lon: Array, lat: Array) -> None:
        swapped = (np.abs(lat) > 90) & (np.abs(lat) <= 180) & (np.abs(lon) <= 90)
        chosen = self.options.swap_axes
        if swapped.mean() <= SWAPPED_SHARE or chosen == "neither":
            return
        message = f"Latitude {lat[swapped][0]:g} is past 90"
        if chosen in (self.subject, "both"):
            raise InputError(f"{message} once the axes are swapped, so they were right before.")
        choices = {"both" if chosen else self.subject: "swap them"}
        choices |= {} if swapped.all() else {"neither": "drop what is past 90"}
        message += ": the latitude and longitude columns look swapped."
        raise AmbiguousInput(message, "swap_axes", choices)


def _conversion(crs: str) -> Callable[[Array, Array], tuple[Array, Array]]:
    if parts := PARTS_PER_DEGREE.get(crs.lower()):
        return lambda x, y: (x / parts, y / parts)
    code = re.fullmatch(r"(?i)(?:.*EPSG.*[:/])?(\d{4,6})", crs.strip()[:100])
    try:
        return Transformer.from_crs(f"EPSG:{code and code[1]}", 4326, always_xy=True).transform
    except ProjError:
        message = f"Unknown coordinate system {quoted(crs)}. Give a code such as EPSG:32632."
        raise InputError(message) from None


def _not_degrees(x: float, y: float) -> AmbiguousInput:
    choices = {}
    guesses = {WEB_MERCATOR: "Web Mercator", "e7": "degrees × 10⁷", "e6": "degrees × 10⁶"}
    guesses["semicircles"] = "Garmin's semicircles"
    for crs, label in guesses.items():
        lon, lat = (axis[0] for axis in _conversion(crs)(np.array([x]), np.array([y])))
        if abs(lon) <= 180 and abs(lat) <= 85 and (crs == WEB_MERCATOR) == (abs(y) < 1.2e7):
            choices[crs] = f"{label}: latitude {lat:.2f}, longitude {lon:.2f}"
    message = (
        f"Coordinates such as {x:.0f}, {y:.0f} are not degrees: they look projected. Name their "
        "coordinate system by its EPSG code, such as EPSG:32632 for UTM zone 32 north."
    )
    return AmbiguousInput(message, "crs", choices)

"""What a user can say about how to read a file. Each field is also a command-line flag."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from geofence import limits
from geofence.errors import InputError, require_between
from geofence.model.calendar import find_zone

NO_COLUMN = "none"
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "days": 86_400.0}


def _flag(help: str, **keywords: Any) -> Any:
    return field(default=None, metadata={"help": help, **keywords})


def _column(of: str) -> Any:
    return _flag(f"the column of {of}", metavar="NAME")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None means detect it. A field's metadata holds its argparse keywords."""

    time_column: str | None = _column("times")
    date_column: str | None = _column("dates, if apart from the times")
    lat_column: str | None = _column("latitudes")
    lon_column: str | None = _column("longitudes")
    trip_column: str | None = _column("trip ids, or none")
    user_column: str | None = _column("users or vehicles, or none")
    accuracy_column: str | None = _column("accuracies, or none")
    name_column: str | None = _column("fence names")
    radius_column: str | None = _column("fence radii")
    date_order: str | None = _flag("how to read 03/04/2024", choices=tuple(DATE_ORDERS))
    zone: str | None = _flag("for times without one: Europe/Lisbon or UTC+2 (UTC)", metavar="ZONE")
    time_unit: str | None = _flag("of times that are numbers", choices=tuple(SECONDS_PER))
    swap_axes: str | None = _flag(
        "exchange latitude and longitude", choices=("trips", "fences", "both", "neither")
    )
    crs: str | None = _flag("of coordinates that are not degrees", metavar="EPSG:CODE")
    encoding: str | None = _flag("of text that is not Unicode, such as cp1250", metavar="NAME")
    split_gap_min: float | None = _flag(
        "start a new trip after a gap of so many minutes; 0 for never", type=float, metavar="MIN"
    )
    radius_m: float | None = _flag("for fence points without one", type=float, metavar="M")

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata.get("choices")
            if choices and value not in (None, *choices):
                raise InputError(f"{option.name} must be one of {', '.join(choices)}.")
        if self.zone:
            find_zone(self.zone)
        if self.encoding and not is_encoding(self.encoding):
            raise InputError(f"Unknown encoding “{self.encoding}”. Try cp1252, cp1251 or gbk.")
        if self.split_gap_min is not None:
            require_between("The gap in minutes", self.split_gap_min, 0, 1e6)
        if self.radius_m is not None:
            require_between("The radius in metres", self.radius_m, 0.1, limits.FENCE_RADIUS_M)


Header = tuple[str, ...]


class ChosenColumn(NamedTuple):
    """One option, such as `lat_column`, for only those tables that have this header."""

    header: Header
    option: str
    name: str


ChosenColumns = tuple[ChosenColumn, ...]


def header_of(names: Iterable[str]) -> Header:
    return tuple(sorted(names))


def with_columns(options: ReadOptions, chosen: ChosenColumns, header: Header) -> ReadOptions:
    names: dict[str, Any] = {each.option: each.name for each in chosen if each.header == header}
    return replace(options, **names)


def is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return not re.search("escape|punycode", codecs.lookup(name).name)

"""A fix as an app hands it over, and what may become of it."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from math import inf, nan
from numbers import Real
from typing import NamedTuple

from geofence.errors import InputError, require_between

LAST_S = 1e12
ACCURACY_M = (1e-3, 1e6)  # Beyond these it means no more, and its square may not be a number.

Time = float | datetime


class Verdict(StrEnum):
    USED = "used"
    LATE = "late"
    REPEATED = "repeated"
    IMPOSSIBLE = "impossible"  # No time or no place on the globe, or (0, 0).
    DOUBTED = "doubted"  # A jump, or too poor to be news.
    FAR_FUTURE = "far_future"


class Fix(NamedTuple):
    """An unknown accuracy is NaN."""

    time_s: float
    lon: float
    lat: float
    accuracy_m: float

    @classmethod
    def checked(cls, time: Time, lon: float, lat: float, accuracy_m: float | None) -> "Fix":
        time_s, accuracy_m = seconds(time), _known_accuracy_m(accuracy_m)
        require_between("The longitude", lon, -360, 360)
        require_between("The latitude", lat, -90, 90)
        return cls(time_s, float(lon), float(lat), accuracy_m)

    @classmethod
    def as_given(cls, time: Time, lon: float, lat: float, accuracy_m: float | None = None) -> "Fix":
        """A phone may send any number, or none. Any other type is the program's own mistake."""
        time_s = seconds(time) if isinstance(time, datetime) else _number("time", time)
        place = _number("longitude", lon), _number("latitude", lat)
        return cls(time_s, *place, _known_accuracy_m(accuracy_m))

    @property
    def is_possible(self) -> bool:
        return abs(self.time_s) <= LAST_S and abs(self.lon) <= 360 and abs(self.lat) <= 90


def seconds(time: Time) -> float:
    if isinstance(time, datetime):
        if time.tzinfo is None:
            raise InputError("A datetime needs a time zone.")
        return time.timestamp()
    require_between("The time in seconds", time, -LAST_S, LAST_S)
    return float(time)


def _known_accuracy_m(accuracy_m: float | None) -> float:
    """Phones report an unknown accuracy as nothing, zero, a negative number or NaN."""
    stated_m = _number("accuracy", accuracy_m)
    return min(max(stated_m, ACCURACY_M[0]), ACCURACY_M[1]) if 0 < stated_m < inf else nan


def _number(what: str, value: object) -> float:
    if value is None:
        return nan
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"The {what} must be a number, not {type(value).__name__}.")
    try:
        return float(value)
    except OverflowError:
        return inf

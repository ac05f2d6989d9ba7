"""Opening hours in OpenStreetMap's syntax, on the wall clock of a place."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from opening_hours import OpeningHours, State, validate

from geofence.errors import InputError
from geofence.model.calendar import DAY_S, local_time

EXAMPLE = "Mo-Fr 07:00-19:00; Sa 09:00-13:00"
LONGEST = 255  # As in OpenStreetMap.
NEEDS_PLACE = re.compile("PH|SH|sun|dawn|dusk")  # Looking up a country takes a second and 100 MB.

Span = tuple[float, float]


def check_hours(text: object) -> None:
    """Nothing means always open."""
    if text == "":
        return
    if not (
        isinstance(text, str) and len(text) <= LONGEST and text.isprintable() and validate(text)
    ):
        raise InputError(
            f"The opening hours “{str(text)[:60]}” cannot be read. Write them like “{EXAMPLE}”."
        )


@dataclass(frozen=True)
class Hours:
    """`place` is (lat, lon), if public holidays or the sun matter. Unknown counts as open."""

    text: str
    zone: tzinfo
    place: tuple[float, float] | None = None

    @classmethod
    def at(cls, text: str, zone: tzinfo, lon: float, lat: float) -> "Hours":
        place = round(lat, 2), round((lon + 180) % 360 - 180, 2)
        return cls(text, zone, place if NEEDS_PLACE.search(text) else None)

    def is_open(self, time_s: float) -> bool:
        return any(start <= time_s < end for start, end in _open_on(self, int(time_s // DAY_S)))

    def open_spans(self, from_s: float, to_s: float) -> list[Span]:
        found: list[Span] = []
        for utc_day in range(int(from_s // DAY_S), int(to_s // DAY_S) + 1):
            for start_s, end_s in _open_on(self, utc_day):
                if found and found[-1][1] == start_s:
                    start_s = found.pop()[0]
                found.append((start_s, end_s))
        return [(max(a, from_s), min(b, to_s)) for a, b in found if a < to_s and b > from_s]


@lru_cache(1024)
def _parsed(hours: Hours) -> OpeningHours:
    zone = hours.zone if hours.place and isinstance(hours.zone, ZoneInfo) else None
    return OpeningHours(hours.text, timezone=zone, coords=hours.place)


@lru_cache(50_000)
def _open_on(hours: Hours, utc_day: int) -> list[Span]:
    """The day is cut where the clocks change. In each part the wall clock runs evenly."""

    def offset(time_s: int) -> timedelta | None:
        return local_time(time_s, hours.zone).utcoffset()

    seconds = range(utc_day * DAY_S, (utc_day + 1) * DAY_S)
    change = bisect_left(seconds, True, key=lambda time_s: offset(time_s) != offset(seconds[0]))
    spans = []
    for from_s, to_s in pairwise(sorted({seconds.start, seconds.start + change, seconds.stop})):
        first = _wall(local_time(from_s, hours.zone))
        last = first + timedelta(seconds=to_s - from_s)
        for *ends, state, _ in _parsed(hours).intervals(first, last):
            start_s, end_s = (from_s + (_wall(end or last) - first).total_seconds() for end in ends)
            if state != State.CLOSED:
                spans.append((max(start_s, from_s), min(end_s, to_s)))
    return spans


def _wall(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)

"""GPX 1.0 and 1.1. Each track is a trip; its segments only mark where reception was lost."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from geofence.io.file import File
from geofence.io.markup import xml_elements
from geofence.io.report import Kind
from geofence.io.table import Table, Track, tracks_table

POINTS = {"trkpt": "trk", "rtept": "rte", "wpt": "wpt"}
NOUNS = {"trk": "track point", "rte": "route point", "wpt": "waypoint"}
# GPX has no accuracy in metres (hdop is a ratio), so loggers put it among the extensions.
ACCURACIES = ("accuracy", "hacc", "accuracy_horizontal")


def tables(file: File) -> list[Table]:
    tracks: dict[str, list[Track]] = {kind: [] for kind in POINTS.values()}
    points: dict[str, list[tuple[str | None, ...]]] = {kind: [] for kind in tracks}
    for element, _ in xml_elements(file.text, {*POINTS, "trk", "rte"}):
        if element.tag in POINTS:
            points[POINTS[element.tag]].append(tuple(_point(element)))
        elif points[element.tag]:
            tracks[element.tag].append(Track(points[element.tag], element.findtext("name")))
            points[element.tag] = []
    tracks["wpt"] = [Track(points["wpt"])] if points["wpt"] else []
    # Routes and waypoints are plans and places. They count only where there is no recording.
    timed = (k for k in tracks if any(point[0] for t in tracks[k] for point in t.points))
    used = next(timed, None) or next((kind for kind in tracks if tracks[kind]), "trk")
    for kind, noun in NOUNS.items():
        count = sum(1 for track in tracks[kind] for _ in track.points)
        if kind != used:
            file.report.add(Kind.READ, "Left out {}, as not part of a timed track", count, noun)
        elif kind != "trk":
            file.report.add(Kind.READ, "Made trips from {}", count, noun)
    return [tracks_table(tracks[used])]


def _point(element: Element) -> Iterator[str | None]:
    yield from (element.findtext("time"), element.get("lat"), element.get("lon"))
    yield next((part.text for part in element.iter() if part.tag in ACCURACIES), None)

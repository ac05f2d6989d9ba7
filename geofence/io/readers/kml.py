"""KML: tracks and time-stamped points as trips; polygons, and points with a radius, as fences."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from geofence.errors import InputError
from geofence.io.file import File
from geofence.io.markup import xml_elements
from geofence.io.report import Kind
from geofence.io.sketches import Sketch
from geofence.io.table import Table, Track, tracks_table

ROOTS = ("kml", "document", "folder", "placemark")


def tables(file: File) -> list[Table]:
    tracks, others = [], 0
    stamped: dict[Element, list[tuple[str, str, str]]] = defaultdict(list)
    for placemark, folder in _placemarks(file):
        when = placemark.findtext("timestamp/when") or placemark.findtext("timespan/begin")
        if points := [point for track in placemark.iter("track") for point in _points(track)]:
            tracks.append(Track(points, placemark.findtext("name")))
        elif when and (place := placemark.findtext(".//point/coordinates")):
            stamped[folder].append(_point(when, place))
        else:
            others += 1
    if tracks:  # Beside a track, such points mark its start, its laps and its end.
        others += sum(map(len, stamped.values()))
    logs = [Track(points, folder.findtext("name")) for folder, points in stamped.items()]
    if not (tracks or logs):
        raise InputError(
            "It has no track with times (gx:Track) and no time-stamped points. A line without "
            "times does not say when a fence is reached. Polygons can be loaded as fences."
        )
    file.report.add(Kind.READ, "Left out {}, as not part of a timed track", others, "placemark")
    return [tracks_table(tracks or logs, whole=bool(tracks))]


def _placemarks(file: File) -> Iterator[tuple[Element, Element]]:
    for element, parent in xml_elements(file.text, {"placemark", "networklink"}):
        if element.tag == "placemark":
            yield element, parent
        else:
            file.report.add(Kind.WARNING, "Did not follow {} to other files", 1, "link")


def _points(track: Element) -> Iterator[tuple[str, str, str]]:
    whens, places = track.findall("when"), track.findall("coord")
    whens = whens or [Element("when")] * len(places)
    if len(whens) != len(places):
        raise InputError(
            f"A track has {len(whens):,} times but {len(places):,} positions, so they cannot be "
            "paired."
        )
    return (_point(w.text or "", place.text or "") for w, place in zip(whens, places, strict=True))


def _point(when: str, place: str) -> tuple[str, str, str]:
    if re.fullmatch(r"\s*-?\d+,\d+ -?\d+,\d+( \S+)?\s*", place):  # Written with decimal commas.
        place = place.replace(",", ".")
    lon, lat, *_ = *place.replace(",", " ").split(), "", ""
    return when, lat, lon


def sketches(file: File) -> Iterator[Sketch]:
    number = 0
    for number, (placemark, _) in enumerate(_placemarks(file), 1):
        data = {d.get("name", ""): d.findtext("value") for d in placemark.iter("data")}
        data |= {d.get("name", ""): d.text for d in placemark.iter("simpledata")}
        if name := placemark.findtext("name"):
            data = {"name": name} | {key: data[key] for key in data if key != "name"}
        sketch = Sketch.described(f"placemark {number}", data)
        try:
            for polygon in placemark.iter("polygon"):
                sides = ("outerboundaryis//coordinates", "innerboundaryis//coordinates")
                rings = [_positions(ring) for side in sides for ring in polygon.iterfind(side)]
                sketch.add({"type": "Polygon", "coordinates": rings})
            lines = [*placemark.iter("linestring"), *placemark.findall("linearring")]
            for line in [] if sketch.polygons else lines:
                for found in line.iter("coordinates"):
                    sketch.add({"type": "LineString", "coordinates": _positions(found)})
            for found in placemark.iterfind(".//point/coordinates"):
                sketch.add({"type": "MultiPoint", "coordinates": _positions(found)})
        except InputError:
            raise
        except ValueError:
            sketch = Sketch(sketch.where, sketch.name, fault="Its coordinates cannot be read")
        yield sketch
    if not number:
        raise InputError(
            "It holds no placemark. If it only links to a map, export that map's own data."
        )


def _positions(coordinates: Element) -> list[list[str]]:
    """Tuples are apart by spaces. Google Earth also accepts spaces after their commas."""
    text = " ".join((coordinates.text or "").split()).replace(", ", ",").replace(" ,", ",")
    return [position.split(",") for position in text.split()]

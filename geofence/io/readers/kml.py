"""KML: tracks and time-stamped points as trips; polygons, and points with a radius, as fences."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from geofence.errors import InputError
from geofence.io.file import File
from geofence.io.headings import candidates
from geofence.io.markup import xml_elements
from geofence.io.raw_fences import RawFence
from geofence.io.report import Kind
from geofence.io.table import LAT, LON, Table, Track, distinct, points_table, tracks_table

Record = dict[str, str | None]
ROOTS = ("kml", "document", "folder", "placemark")


def tables(file: File) -> list[Table]:
    tracks, others = [], 0
    folders: dict[Element, list[Record]] = defaultdict(list)
    for placemark, folder in _placemarks(file):
        if points := [point for track in placemark.iter("track") for point in _points(track)]:
            tracks.append(Track(points, placemark.findtext("name")))
        elif record := _timed_point(placemark):
            folders[folder].append(record)
        else:
            others += 1
    if not (tracks or folders):
        raise InputError(
            "It has no track with times (gx:Track) and no time-stamped points. A line without "
            "times does not say when a fence is reached. Polygons can be loaded as fences."
        )
    file.report.add(Kind.READ, "Left out {}, as not part of a timed track", others, "placemark")
    if not tracks:
        return [_points_table(folders)]
    # They mostly repeat the track, or mark its start, its laps and its end.
    template = "Left out {} with a time, since the file also has a track"
    file.report.add(Kind.DROPPED, template, sum(map(len, folders.values())), "single point")
    return [tracks_table(tracks)]


def _timed_point(placemark: Element) -> Record | None:
    when = placemark.findtext("timestamp/when") or placemark.findtext("timespan/begin")
    place, data = placemark.findtext(".//point/coordinates"), _data(placemark)
    if not place or not (when or any(data[key] for key in candidates("time", data))):
        return None
    lat, lon = _lat_lon(place)
    stamp: Record = {"timestamp": when} if when else {}
    return {**stamp, **data, **stamp, LAT: lat, LON: lon}  # The stamp comes first, and wins.


def _points_table(folders: dict[Element, list[Record]]) -> Table:
    """Each folder is a log, unless every point has a folder of its own."""
    records = [record for folder in folders.values() for record in folder]
    if len(folders) < len(records):
        unnamed = "folder" if len(folders) > 1 else ""
        names = distinct(folder.findtext("name") or unnamed for folder in folders)
        for name, folder in zip(names, folders.values(), strict=True):
            for record in folder if name else []:
                record["track"] = name
    return points_table(records)


def _data(placemark: Element) -> Record:
    data = {d.get("name", ""): d.findtext("value") for d in placemark.iter("data")}
    data |= {d.get("name", ""): d.text for d in placemark.iter("simpledata")}
    if name := placemark.findtext("name"):
        return {"name": name} | {key: data[key] for key in data if key != "name"}
    return data


def _placemarks(file: File) -> Iterator[tuple[Element, Element]]:
    for element, parent in xml_elements(file.text, {"placemark", "networklink"}):
        if element.tag == "placemark":
            yield element, parent
        else:
            file.report.add(Kind.WARNING, "Did not follow {} to other files", 1, "link")


def _points(track: Element) -> Iterator[tuple[str | None, ...]]:
    whens, places = track.findall("when"), track.findall("coord")
    whens = whens or [Element("when")] * len(places)
    if len(whens) != len(places):
        raise InputError(
            f"A track has {len(whens):,} times but {len(places):,} positions, so they cannot be "
            "paired."
        )
    arrays = {array.get("name", ""): array for array in track.iter("simplearraydata")}
    found = (arrays[name].findall("value") for name in candidates("accuracy", arrays))
    accuracies = next((values for values in found if len(values) == len(places)), None)
    for n, (when, place) in enumerate(zip(whens, places, strict=True)):
        yield when.text, *_lat_lon(place.text or ""), accuracies[n].text if accuracies else None


def _lat_lon(place: str) -> tuple[str, str]:
    if re.fullmatch(r"\s*-?\d+,\d+ -?\d+,\d+( \S+)?\s*", place):  # Written with decimal commas.
        place = place.replace(",", ".")
    lon, lat, *_ = *place.replace(",", " ").split(), "", ""
    return lat, lon


def raw_fences(file: File) -> Iterator[RawFence]:
    number = 0
    for number, (placemark, _) in enumerate(_placemarks(file), 1):
        raw = RawFence.described(f"placemark {number}", _data(placemark))
        try:
            for polygon in placemark.iter("polygon"):
                sides = ("outerboundaryis//coordinates", "innerboundaryis//coordinates")
                rings = [_positions(ring) for side in sides for ring in polygon.iterfind(side)]
                raw.add({"type": "Polygon", "coordinates": rings})
            lines = [*placemark.iter("linestring"), *placemark.iter("linearring")]
            for line in [] if raw.polygons else lines:
                for found in line.iter("coordinates"):
                    raw.add({"type": "LineString", "coordinates": _positions(found)})
            for found in placemark.iterfind(".//point/coordinates"):
                raw.add({"type": "MultiPoint", "coordinates": _positions(found)})
        except InputError:
            raise
        except ValueError:
            raw = RawFence(raw.where, raw.name, fault="Its coordinates cannot be read")
        yield raw
    if not number:
        raise InputError(
            "It holds no placemark. If it only links to a map, export that map's own data."
        )


def _positions(coordinates: Element) -> list[list[str]]:
    """Tuples are apart by spaces. Google Earth also accepts spaces after their commas."""
    text = " ".join((coordinates.text or "").split()).replace(", ", ",").replace(" ,", ",")
    return [position.split(",") for position in text.split()]

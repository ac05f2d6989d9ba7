"""An OwnTracks Recorder .rec file: on each line a time, a tag and the device's JSON message."""

import re

from geofence.io.file import File
from geofence.io.report import Kind
from geofence.io.table import Table, Track, tracks_table

LINE = re.compile(rb"(?m)^ *\d{4}-\d\d-\d\dT[\d:]+Z\s+[^{,;\r\n]{0,80}\{")
HEAD_BYTES = 4096  # A log that was cut begins with half a line.


def fits(file: File) -> bool:
    return bool(LINE.search(file.text, 0, HEAD_BYTES))


def tables(file: File) -> list[Table]:
    messages = file.json_lines(file.text)
    fixes = [message for message in messages if message.get("_type") == "location"]
    template = "Left out {} other than locations, such as waypoints and region events"
    file.report.add(Kind.READ, template, len(messages) - len(fixes), "message")
    points = ([fix.get(key) for key in ("tst", "lat", "lon", "acc")] for fix in fixes)
    return [tracks_table([Track(points)])]

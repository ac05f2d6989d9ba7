"""Any other JSON that lists objects, one for each fix or shop."""

from geofence.errors import InputError
from geofence.io.file import File
from geofence.io.report import Kind
from geofence.io.table import Table, records_table


def tables(file: File) -> list[Table]:
    lists = file.json.values() if isinstance(file.json, dict) else [file.json]
    found = [rows for rows in lists if isinstance(rows, list) and rows and type(rows[0]) is dict]
    if not found:
        raise InputError("This JSON is not GeoJSON, a Google export or a list of positions.")
    table = records_table(max(found, key=len))
    template = "Read only the longest list in the JSON, and left out {} in others"
    file.report.add(Kind.WARNING, template, sum(map(len, found)) - len(table), "record")
    return [table]

"""From the rows of a CSV file or a sheet to a table: finding the header, and shedding the rest."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.io.encoding import tidy
from geofence.io.headings import candidates, roles_named
from geofence.io.report import Kind, Report
from geofence.io.table import Table, Texts, distinct, is_filled

HEAD_ROWS = 60
VALUE = re.compile(r"[-+−(]?\d[\d.,:/ TZ+-]*\)?")


def header_score(row: Sequence[str]) -> int:
    """Above zero if the row names some of the columns that are needed."""
    if any(VALUE.fullmatch(cell) and len(cell) > 4 for cell in row):
        return 0
    row = list(row)
    placed = any(candidates(role, row) for role in ("lat", "lon", "shape", "polyline"))
    return roles_named(row) + 2 * placed if sum(map(bool, row)) > 1 or placed else 0


def find_header(head: Sequence[Sequence[str]]) -> tuple[list[str], int]:
    """The column names, and how many rows come before the data. A file may have no header."""
    filled = [sum(map(bool, row)) for row in head]
    valued = (n for n, row in enumerate(head) if sum(bool(VALUE.fullmatch(c)) for c in row) > 1)
    wide = [n for n in valued if filled[n] > max(filled) / 2]
    first = wide[0] if wide else len(head)
    scores = [header_score(row) for row in head[: first + 1]]
    if max(scores) > 2:
        at = len(scores) - 1 - int(np.argmax(scores[::-1]))
    else:
        at = next((n for n in range(first) if filled[n] > 1 and filled[n] >= max(filled) - 1), -1)
    if at < 0 and not wide:
        at = next((n for n, count in enumerate(filled) if count), 0)
    names = [tidy(cell)[:200] for cell in head[at]] if at >= 0 else [""] * len(head[first])
    named = distinct(name or f"column {number}" for number, name in enumerate(names, 1))
    return named, at + 1 if at >= 0 else first


def grid_table(names: list[str], columns: list[Texts], rows: Array, report: Report) -> Table:
    """Without empty rows, nor the header again where files were joined end to end."""
    table = Table(dict(zip(names, columns, strict=True)), rows)
    kept, echoes = np.zeros(len(table), dtype=bool), np.zeros(len(table), dtype=int)
    for name, texts in table.columns.items():
        kept |= is_filled(texts)
        echoes += pc.equal(texts, name).to_numpy(zero_copy_only=False)
    if not kept.any():
        raise InputError("It has no rows of data below its header.")
    repeated = echoes > max(1, len(names) / 2)
    table.note(report, Kind.DROPPED, "Dropped {} that repeated the header", repeated)
    return table.only(kept & ~repeated)

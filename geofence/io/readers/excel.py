"""Excel workbooks (.xlsx). Each visible sheet is a table."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from itertools import chain, islice
from typing import Any

import numpy as np

from geofence import limits
from geofence.io.file import File
from geofence.io.grid import HEAD_ROWS, find_header, grid_table
from geofence.io.sources import damage_explained
from geofence.io.table import Table, as_text, text_columns


def tables(file: File) -> list[Table]:
    import openpyxl  # Slow to import, and seldom needed. It parses with defusedxml.

    # Its warnings are about styles and the like.
    with damage_explained("Excel file"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(BytesIO(file.content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        found = [table for sheet in sheets if (table := _table(sheet, file))]
    return found if len(found) != 1 else [replace(found[0], sheet="")]


def _table(sheet: Any, file: File) -> Table | None:
    rows = _rows(sheet)
    head = [[as_text(cell).strip() for cell in row] for row in islice(rows, HEAD_ROWS)]
    if sum(map(any, head)) < 2:
        return None
    width = max(map(len, head))
    names, skipped = find_header([row + [""] * (width - len(row)) for row in head])
    if not any(map(any, head[skipped:])):
        return None
    columns = text_columns(chain(head[skipped:], rows), len(names))
    table = grid_table(names, columns, skipped + 1 + np.arange(len(columns[0])), file.report)
    return replace(table, sheet=sheet.title)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row)
        limits.check_count("cells in one table", cells, limits.CELLS)
        yield row[: limits.COLUMNS]

"""Parquet, and GeoParquet with its geometry in WKB."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely

from geofence import limits
from geofence.io.encoding import tidy
from geofence.io.file import File
from geofence.io.headings import candidates
from geofence.io.options import SECONDS_PER
from geofence.io.sources import damage_explained
from geofence.io.table import Table, check_shape, distinct, trimmed, utc_texts


def tables(file: File) -> list[Table]:
    with damage_explained("Parquet file"):
        about = pq.read_metadata(pa.BufferReader(file.content))
        groups = [about.row_group(n) for n in range(about.num_row_groups)]
        check_shape(sum(group.num_rows for group in groups), about.num_columns)
        limits.check_size(sum(group.total_byte_size for group in groups))
        flat = [column.path for column in about.schema if not column.max_repetition_level]
        # As dictionaries, so that one long text in every row is measured before it is repeated.
        source = pq.ParquetFile(pa.BufferReader(file.content), read_dictionary=flat)
        table = source.read(flat, use_threads=False).flatten()
        limits.check_size(sum(map(_repeated_bytes, table.columns)) // 2)
        geo = json.loads((about.metadata or {}).get(b"geo", "{}"))
        shapes = geo.get("columns", {})
        named = [*shapes, *candidates("shape", table.column_names)]
        texts = [_texts(table[n], name in named) for n, name in enumerate(table.column_names)]
        code = (shapes.get(geo.get("primary_column"), {}).get("crs") or {}).get("id", {})
    columns = dict(zip(distinct(map(tidy, table.column_names)), texts, strict=True))
    crs = f"EPSG:{code.get('code')}" if code.get("authority") == "EPSG" else None
    return [Table(columns, np.arange(1, len(table) + 1), crs=crs)]


def _repeated_bytes(column: Any) -> int:
    if not pa.types.is_dictionary(column.type) or pa.types.is_primitive(column.type.value_type):
        return 0
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    return sum(pc.sum(part).as_py() or 0 for part in lengths)


def _texts(column: Any, is_shape: bool) -> Any:
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if is_shape and getattr(kind, "storage_type", kind) in (pa.binary(), pa.large_binary()):
        shapes = shapely.from_wkb(np.array(column.to_pylist(), dtype=object), on_invalid="ignore")
        column = pa.chunked_array([shapely.to_wkt(shapes, rounding_precision=-1)], pa.string())
    elif pa.types.is_timestamp(column.type) and column.type.tz:
        column = utc_texts(column)
    elif pa.types.is_duration(column.type):  # As text it would lose its unit.
        column = pc.divide(column.cast(pa.int64()), 1 / SECONDS_PER[column.type.unit])
    try:
        return trimmed(column.cast(pa.string()))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # Binary, which no role needs.
        return pa.repeat("", len(column))

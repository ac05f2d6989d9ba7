"""Fences from a table: a list of shops with their radii, or shapes in WKT."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc
import shapely

from geofence import limits
from geofence.io.columns import Roles
from geofence.io.encoding import tidy
from geofence.io.headings import METRES_PER, words
from geofence.io.numbers import GROUPED, has_decimal_comma, metres
from geofence.io.positions import table_positions
from geofence.io.raw_fences import RawFence
from geofence.io.report import Kind, Report, quoted
from geofence.io.rule_headings import looks_like_rule
from geofence.io.table import Table, matches
from geofence.io.writers import unguarded

WKT = re.compile(r"(?is)(?:SRID=(\d+);)?\s*((?:MULTI|POLYGON|POINT|LINESTRING|GEOMETRY).*)")


def fences_in_table(table: Table, roles: Roles, report: Report) -> Iterator[RawFence]:
    limits.check_count("fences", len(table), limits.FENCES)
    cells = {role: table.columns[name].to_pylist() for role, name in roles.items()}
    shapes = [WKT.fullmatch(cell) for cell in cells.get("shape", cells["lat"])]
    points = np.full((len(table), 2), np.nan)
    if roles["lat"] != roles["lon"] or not any(shapes):
        points = np.column_stack(table_positions(table, roles, report))
    decimal_comma = has_decimal_comma(table.sample(roles["lat"]))
    radii_m = _radii_m(table, roles, decimal_comma, report)
    others = (name for name in table.columns if name not in roles.values())
    rules = {name: table.columns[name].to_pylist() for name in others if looks_like_rule(name)}
    for index, shape in enumerate(shapes):
        raw = RawFence(f"{table.unit} {table.rows[index]}", radius_m=radii_m[index], crs=table.crs)
        for role in roles.keys() & {"name", "trigger", "message"}:
            setattr(raw, role, tidy(unguarded(cells[role][index])))
        raw.rule_cells = {name: tidy(unguarded(texts[index])) for name, texts in rules.items()}
        raw.decimal_comma = decimal_comma
        if shape:
            raw.crs = f"EPSG:{shape[1]}" if shape[1] else table.crs
            _add_wkt(raw, shape[2])
        elif points[index].any():
            raw.points.append(points[[index]])
        else:
            raw.fault = "The position (0, 0) is what a failed address search gives"
        yield raw


def _radii_m(table: Table, roles: Roles, decimal_comma: bool, report: Report) -> list[float | None]:
    if "radius" not in roles:
        return [None] * len(table)
    name = roles["radius"]
    texts = table.columns[name]
    mark = "comma" if decimal_comma else "point"
    template = f"The radius in {{}} was read with a decimal {mark}, like the coordinates"
    table.note(report, Kind.READ, template, matches(texts, GROUPED), name)
    if "unit" in roles and not METRES_PER.keys() & set(words(name)):
        report.add(Kind.READ, f"Each radius was read in its unit from {quoted(roles['unit'])}")
        united = pc.binary_join_element_wise(texts, table.columns[roles["unit"]], "")
        texts = pc.if_else(matches(texts, r"\d$"), united, texts)
    radii_m = metres(texts, name, decimal_comma)
    if (radii_m < 10).all():
        report.add(
            Kind.WARNING,
            f"Every radius in {quoted(name)} is under 10 m. For kilometres, call it radius_km",
        )
    return [r if text else None for r, text in zip(radii_m, texts.to_pylist(), strict=True)]


def _add_wkt(raw: RawFence, text: str) -> None:
    limits.check_count("levels of nesting", text.upper().count("COLLECTION"), limits.NESTING_DEPTH)
    limits.check_count("vertices in one fence", text.count(",") // 2, limits.FENCE_VERTICES)
    with np.errstate(all="ignore"):
        try:
            geometry = shapely.from_wkt(text, on_invalid="fix")
        except NotImplementedError:  # Curved shapes.
            geometry = None
    if geometry is None or geometry.is_empty:
        raw.fault = "Its WKT is empty, damaged or cut short"
    else:
        raw.add(geometry.__geo_interface__)

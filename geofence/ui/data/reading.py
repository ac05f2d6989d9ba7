"""The Data page's view of how files were read: the repairs, and the choices that can be changed."""

from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from geofence.datasets.porto import fetch_porto, is_cached
from geofence.evaluation.cache import cached
from geofence.io import Loaded, Source, load_trips
from geofence.io.columns import FENCE_ROLES, LABELS, TRIP_ROLES
from geofence.io.options import DATE_ORDERS, NO_COLUMN, zone_names
from geofence.io.report import Kind, Report
from geofence.io.times import UNIT_NAMES
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.files import Attempt, Uploads, uploads_of

ENCODINGS = {"cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic"}
ENCODINGS |= {"cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic"}
ENCODINGS |= {"cp932": "Japanese", "cp949": "Korean", "gbk": "Chinese", "big5": "Chinese (Big5)"}
GAPS_MIN = {0.0: "Never", 5.0: "5 min", 15.0: "15 min", 30.0: "30 min", 120.0: "2 h"}
SIGNS = {Kind.WARNING: "!", Kind.DROPPED: "−", Kind.REPAIRED: "✓", Kind.READ: "i"}
UNSET = ""  # Streamlit would take None for no choice at all.
NEEDED = ("time", "lat", "lon")
STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


def show_reading(workspace: Workspace) -> None:
    dataset = workspace.dataset
    if dataset.builtin == "porto" and is_cached():
        st.markdown("#### Trips: the publisher's Porto file")
        _notes(cached(dataset, "report", _porto_report))
    elif dataset.simulated:
        st.info(
            "The simulated town needs no repairs. Upload a file to see here which columns were "
            "used, and every row that was repaired or dropped."
        )
    elif not uploads_of("trips").in_use(workspace):
        st.info("These trips came from a scenario or the command line, which prints their repairs.")
    for uploads in map(uploads_of, ("trips", "fences")):
        if (loaded := uploads.in_use(workspace)) and uploads.good:
            formats = ", ".join(dict.fromkeys(layout.format for layout in loaded.layouts))
            title = widgets.plain(uploads.good.title)
            st.markdown(f"#### {uploads.subject.capitalize()}: {title}, read as {formats}")
            left, right = st.columns(2, gap="medium")
            with left:
                _notes(loaded.report)
            with right:
                _corrections(workspace, uploads, uploads.good, loaded)


def _porto_report() -> Report:
    return load_trips([Source.from_path(fetch_porto())]).report


def _notes(report: Report) -> None:
    if all(note.kind is Kind.READ for note in report.notes):
        st.success("Nothing was repaired or dropped.", icon=":material/check:")
    items = "".join(
        f'<li><b class="{note.kind.name.lower()}">{SIGNS[note.kind]}</b><div>{escape(note.text)}.'
        + "".join(f"<small>{escape(example)}</small>" for example in note.examples)
        + "</div></li>"
        for note in report.notes
    )
    st.html(f'<ul class="notes">{items}</ul>')


def _corrections(workspace: Workspace, uploads: Uploads, attempt: Attempt, loaded: Loaded) -> None:
    subject = uploads.subject

    def select(label: str, option: str, choices: Mapping[Any, str], found: str = UNSET) -> None:
        def change(value: Any) -> None:
            uploads.reread(workspace, attempt, option, None if value == UNSET else value)

        value = getattr(attempt.options, option)
        binding = widgets.Binding(f"{subject}_{option}", found if value is None else value, change)
        listed = list(dict.fromkeys([*choices, binding.value]))
        widgets.select(label, binding, listed, format_func=lambda v: choices.get(v, v), width=170)

    tabled = next((layout for layout in loaded.layouts if layout.preview), None)
    if tabled:
        st.dataframe(pd.DataFrame(tabled.preview), hide_index=True)
        with st.container(horizontal=True, key=f"columns_{subject}"):
            for role in TRIP_ROLES if subject == "trips" else FENCE_ROLES:
                names = {name: name for name in tabled.preview}
                names |= {} if role in NEEDED else {NO_COLUMN: "(none)"}
                label = f"{LABELS[role].capitalize()} column"
                select(label, f"{role}_column", names, tabled.roles.get(role, NO_COLUMN))
    with st.container(horizontal=True, key=f"options_{subject}"):
        if subject == "trips":
            zones = {zone: zone for zone in zone_names() if "/" in zone}
            select("Zone, if not given", "zone", {UNSET: "UTC"} | zones)
            select("Dates", "date_order", {UNSET: "Automatic"} | DATE_ORDERS)
            units = UNIT_NAMES | {"days": "spreadsheet days"}
            select("Times as numbers", "time_unit", {UNSET: "Automatic"} | units)
            select("New trip after a gap", "split_gap_min", {UNSET: "Automatic"} | GAPS_MIN)
        else:
            radii = {float(radius_m): f"{radius_m} m" for radius_m in (50, 100, 250, 500, 1000)}
            select("Radius, if not given", "radius_m", {UNSET: "None"} | radii)
        select("Latitude, longitude", "swap_axes", {UNSET: "As named", subject: "Swapped"})
        select("Old Windows text", "encoding", {UNSET: "Automatic"} | ENCODINGS)

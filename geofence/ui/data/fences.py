"""The Data page's view of the fences: a map and a table that can be edited."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from shapely.affinity import translate

from geofence.errors import InputError
from geofence.io.encoding import tidy
from geofence.model.fences import TRIGGERS, Fence
from geofence.present.charts.lessons_parts import HEIGHT
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.data.map import data_map, show_map
from geofence.ui.data.trips import cached_lines
from geofence.ui.uploads import fences_download

COLUMNS = {
    "name": str,
    "trigger": str,
    "radius_m": float,
    "lat": float,
    "lon": float,
    "message": str,
}
NEW_RADIUS_M = 100.0


def show_fences(workspace: Workspace) -> None:
    dataset, fences = workspace.dataset, workspace.fences
    trip = dataset.by_id.get(workspace.scenario.trip_id, dataset.trips[0])
    middle = len(trip) // 2
    new = Fence.circle("New fence", trip.lon[middle], trip.lat[middle], NEW_RADIUS_M)
    # The editor remembers its changes by row, so it starts afresh after each one.
    edits = st.session_state.setdefault("fence_edits", 0)
    key = f"fence_table_{edits}_{hash(fences)}"

    def take_changes() -> None:
        st.session_state.fence_edits += 1
        workspace.set_fences(edited(fences, st.session_state[key], new))

    left, right = st.columns([2, 3], gap="medium")
    with left:
        show_map(data_map(dataset, cached_lines(dataset), fences), "fence_map")
    with right:
        config = st.column_config
        degrees: dict[str, Any] = {"format": "%.5f", "help": "Of its centre. Change it to move it."}
        st.data_editor(
            pd.DataFrame(map(_row, fences), columns=list(COLUMNS)).astype(COLUMNS),
            key=key,
            on_change=widgets.guarded(take_changes),
            num_rows="dynamic",
            hide_index=True,
            height=min(HEIGHT - 100, 35 * (len(fences) + 2) + 3),
            row_height=35,
            placeholder="",
            column_config={
                "name": config.TextColumn("Name"),
                "trigger": config.SelectboxColumn("Fires on", options=TRIGGERS),
                "radius_m": config.NumberColumn("Radius (m)", help="A polygon has none."),
                "lat": config.NumberColumn("Latitude", **degrees),
                "lon": config.NumberColumn("Longitude", **degrees),
                "message": config.TextColumn("Message", help="What the phone shows."),
            },
        )
        st.caption(
            "Double-click a cell to change it. The last row adds a circle. To delete, tick a row "
            "and press Delete. Draw and reshape polygons in Replay."
        )
        fences_download(workspace, "Download GeoJSON", disabled=not fences)


def _row(fence: Fence) -> dict[str, Any]:
    centre = fence.geometry.centroid
    own = {name: getattr(fence, name) for name in COLUMNS if hasattr(fence, name)}
    return own | {"lat": centre.y, "lon": centre.x}


def edited(fences: Sequence[Fence], changes: Mapping[str, Any], new: Fence) -> tuple[Fence, ...]:
    """`changes` is the editor's state. Added rows start as `new`."""
    cells = {int(row): changed for row, changed in changes["edited_rows"].items()}
    kept = [
        _changed(fence, cells[row]) if row in cells else fence
        for row, fence in enumerate(fences)
        if row not in changes["deleted_rows"]
    ]
    for row in changes["added_rows"]:
        kept.append(_changed(new, {name: v for name, v in row.items() if v is not None}))
    return tuple(kept)


def _changed(fence: Fence, cells: Mapping[str, Any]) -> Fence:
    before = _row(fence)
    row = before | dict(cells)
    try:
        if fence.radius_m is None and row["radius_m"] is not None:
            raise InputError("It is a polygon, which has no radius.")
        if row["lat"] is None or row["lon"] is None:
            raise InputError("It needs a latitude and a longitude.")
        return replace(
            fence,
            name=tidy(row["name"]) or fence.name,
            geometry=translate(
                fence.geometry, row["lon"] - before["lon"], row["lat"] - before["lat"]
            ),
            radius_m=row["radius_m"],
            trigger=row["trigger"] or fence.trigger,
            message=tidy(row["message"]),
        )
    except InputError as error:
        raise InputError(f"“{fence.name}” was not changed. {error}") from None

"""Choosing what to replay: an example, a trip, and the fences."""

from collections.abc import Callable
from functools import cache

import streamlit as st

from geofence.datasets.town import load_town
from geofence.evaluation.scenario import Scenario
from geofence.present.sentences.captions import tell
from geofence.project.gallery import gallery
from geofence.project.workspace import Workspace
from geofence.ui import uploads, widgets
from geofence.ui.replay.presenter import another_trip_button, presenting
from geofence.ui.replay.sharing import sharing_controls
from geofence.ui.widgets import Binding, guarded, plain
from geofence.wording import duration

MOST_LISTED = 5000  # More trips than this would make the list slow to open.


def toolbar(workspace: Workspace) -> None:
    with st.container(key="toolbar", horizontal=True, gap="xsmall"):
        with st.popover("Examples", icon=":material/star:", key="examples", on_change="rerun"):
            _gallery(workspace)
        with st.popover("Trips", icon=":material/route:"):
            _trips(workspace)
        with st.popover("Fences", icon=":material/pentagon:"):
            _fences(workspace)
        another_trip_button(workspace)
        st.button(
            "New random fixes",
            icon=":material/casino:",
            on_click=guarded(_new_fixes, workspace),
            disabled=workspace.settings.keep_all and not workspace.settings.add_noise,
        )
        st.space("stretch")
        with st.popover("Share", icon=":material/share:", key="saving"), st.container(width=340):
            sharing_controls(workspace)
        st.button(
            "Present",
            key="present",
            icon=":material/co_present:",
            type="primary",
            on_click=presenting().change,
            args=[True],
        )


def _new_fixes(workspace: Workspace) -> None:
    workspace.reseed(workspace.settings.seed + 1)


def _gallery(workspace: Workspace) -> None:
    def show(opener: Callable[[Scenario], None], example: Scenario) -> None:
        opener(example)
        st.session_state.examples = False  # Closes the gallery.

    with st.container(key="gallery"):
        st.caption("Each is a drive through the simulated town, picked to make a point.")
        for example in gallery():
            with st.container(gap=None):
                opening = guarded(show, workspace.open_example, example)
                st.button(example.title, on_click=opening, type="tertiary")
                if example.title in dict(workspace.work.edited_examples):
                    st.caption("It has your changes to its fences.")
                    restoring = guarded(show, workspace.restore_example, example)
                    st.button("Open it as it was", f"restore_{example.title}", on_click=restoring)
                else:
                    st.caption(plain(_caption(example)))


@cache
def _caption(example: Scenario) -> str:
    return tell(example.replays())


def _trips(workspace: Workspace) -> None:
    trips, shown = workspace.dataset.by_id, workspace.scenario.trip_id
    widgets.select(
        "Trip",
        Binding(f"trip_{workspace.dataset.key}", shown, workspace.show_trip),
        list(dict.fromkeys([*list(trips)[:MOST_LISTED], shown])),
        format_func=lambda name: f"{name} · {duration(trips[name].duration_s)}",
    )
    if len(trips) > MOST_LISTED:
        st.caption(f"These are the first {MOST_LISTED:,}. The Data page lists them all.")
    uploads.trip_uploader(workspace)
    if workspace.dataset.builtin != "porto":
        uploads.porto_button(workspace)
    if not workspace.dataset.simulated:
        st.button(
            "Back to the simulated town",
            on_click=lambda: workspace.use_dataset(load_town()),
            width="stretch",
        )


def _fences(workspace: Workspace) -> None:
    uploads.fence_uploader(workspace)
    uploads.fences_download(workspace, "Export the fences as GeoJSON", width="stretch")
    st.button(
        "Remove all fences",
        icon=":material/delete:",
        on_click=workspace.set_fences,
        args=[()],
        disabled=not workspace.fences,
        width="stretch",
    )

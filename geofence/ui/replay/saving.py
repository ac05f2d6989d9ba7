"""Save the scenario, open one, or share it as a link."""

from functools import partial

import streamlit as st

from geofence.evaluation.scenario import Scenario
from geofence.io import parse_json
from geofence.present.player.html import export_html
from geofence.project.saved.scenario import dump_scenario, parse_scenario
from geofence.project.saved.settings_file import parse_settings
from geofence.project.workspace import Workspace
from geofence.ui import links
from geofence.ui.widgets import guarded


def saving_controls(workspace: Workspace) -> None:
    """Meant for a popover or an expander."""
    st.download_button(
        "Save scenario",
        partial(dump_scenario, workspace.scenario),
        "scenario.json",
        "application/json",
        icon=":material/save:",
        on_click="ignore",
        width="stretch",
    )
    if token := links.token(workspace):
        st.caption("Or share this link. It holds the trip, the fences and every setting.")
        st.code(f"{st.context.url or ''}?{links.PARAMETER}={token}", language=None)
    elif workspace.dataset.builtin:
        st.caption("These fences are too many for a link. Save the scenario to keep them.")
    else:
        st.caption(
            "The file holds the coordinates of the trip on screen, and of nearby ones if a method "
            "learns from them, but not the whole upload. Your own trips never go into a link."
        )
    st.download_button(
        "Export as a web page",
        partial(_web_page, workspace.scenario),
        "replay.html",
        "text/html",
        icon=":material/public:",
        on_click="ignore",
        width="stretch",
    )
    st.caption(
        "One file that plays with no Python and no network. It contains the trip's coordinates."
    )
    st.file_uploader(
        "Open a scenario or a settings file",
        key="scenario_file",
        on_change=guarded(_open, workspace),
    )


def _web_page(scenario: Scenario) -> str:
    return export_html(scenario.replays(), scenario.dataset, scenario.title, scenario.picked)


def _open(workspace: Workspace) -> None:
    if (file := st.session_state.get("scenario_file")) is None:
        return
    content = file.getvalue()
    document = parse_json(content)
    if isinstance(document, dict) and "settings" in str(document.get("format")):
        settings, method = parse_settings(content)
        workspace.use_settings(settings)
        workspace.use_method(method)
    else:
        workspace.open(parse_scenario(content), own=True)

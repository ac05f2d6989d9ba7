"""Keeps the scenario in the address bar, so that a reload or a shared link loses nothing."""

import streamlit as st

from geofence.errors import InputError
from geofence.evaluation.cache import cached
from geofence.project import launch
from geofence.project.saved.link import from_link, to_link
from geofence.project.workspace import Workspace

PARAMETER = "scenario"
UNSAVED = "unsaved"  # Marks an address that cannot hold the work, so that a reload can say so.
LOST = (
    "An address cannot hold your own trips, or very many fences, so this page has started afresh. "
    "Upload them again, or open a scenario file. **Save and share** in Replay makes one."
)
LONGEST = 8000  # Characters. Servers and proxies refuse much longer addresses.
MOST_FENCES = 500  # More never fit, so they are not even encoded.


def token(workspace: Workspace) -> str | None:
    """None for private trips, which never go into an address, and for too many fences."""
    scenario = workspace.scenario
    if scenario.dataset.builtin is None or len(scenario.fences) > MOST_FENCES:
        return None
    encoded = cached(scenario.dataset, ("link", scenario), lambda: to_link(scenario))
    return encoded if len(encoded) <= LONGEST else None


def update_link(workspace: Workspace) -> None:
    wanted = token(workspace) or UNSAVED
    if st.query_params.get(PARAMETER) != wanted:
        st.query_params[PARAMETER] = wanted


def open_link(workspace: Workspace) -> None:
    if PARAMETER not in st.query_params:
        return
    if st.query_params[PARAMETER] == UNSAVED:
        if launch.dataset is None:
            st.session_state.news = LOST
        return
    try:
        scenario = from_link(st.query_params[PARAMETER])
    except InputError as error:
        st.session_state.problem = f"{error} The opening example is shown instead."
    else:
        workspace.open(scenario, own=True)

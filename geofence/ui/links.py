"""Keeps what is on screen in the address bar, as far as an address may hold it."""

from collections.abc import Mapping

import streamlit as st

from geofence.errors import InputError
from geofence.evaluation.cache import cached
from geofence.model.fences import ids_of
from geofence.project.saved.link import from_link, to_link
from geofence.project.workspace import Workspace

PARAMETER, EXAMPLE = "scenario", "example"
UNSAVED = "unsaved"  # In addresses from version 1.0, for work that they could not hold.
LONGEST = 8000  # Characters. Servers and proxies refuse much longer addresses.
MOST_FENCES = 500  # More never fit, so they are not even encoded.


def token(workspace: Workspace) -> str | None:
    """None for private trips, which never go into an address, and for too many fences."""
    scenario = workspace.scenario
    if scenario.dataset.builtin is None or len(scenario.fences) > MOST_FENCES:
        return None
    key = "link", scenario, ids_of(scenario.fences)
    encoded = cached(scenario.dataset, key, lambda: to_link(scenario))
    return encoded if len(encoded) <= LONGEST else None


def update_link(workspace: Workspace) -> None:
    """On every run: what the browser said its address was may already be out of date."""
    wanted = {k: v for k, v in st.query_params.items() if k not in (PARAMETER, EXAMPLE)}
    detour = workspace.detour
    if (detour or not workspace.is_untouched) and (encoded := token(workspace)):
        wanted[PARAMETER] = encoded
        wanted |= {EXAMPLE: detour.example} if detour and detour.example else {}
    st.query_params.from_dict(wanted)


def open_link(workspace: Workspace, parameters: Mapping[str, str]) -> None:
    if parameters.get(PARAMETER, UNSAVED) == UNSAVED:
        return
    try:
        scenario = from_link(parameters[PARAMETER])
    except InputError as error:
        shown = "The opening example" if workspace.is_untouched else "Your own work"
        st.session_state.problem = f"{error} {shown} is shown instead."
        return
    if example := parameters.get(EXAMPLE):
        workspace.take_detour(scenario, example)
    else:
        workspace.open_scenario(scenario)

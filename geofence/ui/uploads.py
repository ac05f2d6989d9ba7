"""Getting other trips into the workspace."""

import streamlit as st

from geofence.datasets.dataset import Dataset
from geofence.datasets.porto import load_porto
from geofence.errors import InputError
from geofence.io import Source, load_fences, load_trips
from geofence.ui.widgets import guarded, plain, progress
from geofence.ui.workspace import Workspace


def trip_uploader(workspace: Workspace) -> None:
    st.file_uploader(
        "Your own trips",
        accept_multiple_files=True,
        key="trip_files",
        on_change=guarded(_load, workspace),
    )


def _load(workspace: Workspace) -> None:
    sources = [Source(file.name, file.getvalue()) for file in st.session_state.trip_files]
    if sources:
        workspace.use_dataset(Dataset(sources[0].name, tuple(load_trips(sources).trips)))


def fence_uploader(workspace: Workspace) -> None:
    st.file_uploader(
        "Your own fences",
        accept_multiple_files=True,
        key="fence_files",
        on_change=guarded(_load_fences, workspace),
    )


def _load_fences(workspace: Workspace) -> None:
    sources = [Source(file.name, file.getvalue()) for file in st.session_state.fence_files]
    if sources:
        workspace.set_fences(tuple(load_fences(sources).fences))


def porto_button(workspace: Workspace) -> None:
    if st.button("Get the real Porto trips", icon=":material/download:", width="stretch"):
        try:
            with progress("Downloading…") as update:
                workspace.use_dataset(load_porto(update))
        except InputError as error:
            st.error(plain(str(error)))
        else:
            st.rerun()

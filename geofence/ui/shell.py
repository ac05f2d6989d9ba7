"""What every page starts with: the look, the navigation, and the visitor's workspace."""

import gc
from functools import cache
from pathlib import Path

import streamlit as st

from geofence.project import launch
from geofence.project.gallery import gallery
from geofence.project.jobs import server_workers
from geofence.project.workspace import Workspace
from geofence.ui.links import open_link, update_link
from geofence.ui.widgets import plain
from geofence.wording import counted

PAGES = {
    "Replay": "app.py",
    "Tune payoffs": "pages/1_Tune_payoffs.py",
    "Experiments": "pages/2_Experiments.py",
    "Learn": "pages/3_Learn.py",
    "Data": "pages/4_Data.py",
}
STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
ICON = Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")


def start_page(title: str, *, navigation: bool = True) -> Workspace:
    """Call first on every page, with its name in PAGES."""
    st.set_page_config(f"{title} · Geofence Lab", ICON, layout="wide")
    st.html(f"<style>{STYLE}</style>")
    _spare_the_collector()
    if "workspace" not in st.session_state:
        st.session_state.workspace = _new_workspace()
        server_workers()  # They start while the visitor reads the first page.
    workspace: Workspace = st.session_state.workspace
    update_link(workspace)
    # One container whatever it holds, so that a message does not move and remount what follows.
    with st.container(key="top"):
        if navigation:
            _navigation(title, workspace)
        if problem := st.session_state.pop("problem", None):
            st.error(plain(problem), icon=":material/error:")
        if news := st.session_state.pop("news", None):
            st.info(news, icon=":material/info:")
    return workspace


@cache
def _spare_the_collector() -> None:
    """Streamlit collects garbage after every run, and would walk all the libraries each time.

    What is frozen is never freed, so this comes before the first visitor has anything.
    """
    gc.collect()
    gc.freeze()


def _new_workspace() -> Workspace:
    workspace = Workspace(gallery()[0], gallery()[0])
    if launch.dataset is not None:
        workspace.use_dataset(launch.dataset)
        workspace.own_fences = launch.dataset.fences
    open_link(workspace)
    return workspace


def _navigation(title: str, workspace: Workspace) -> None:
    with st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html('<span class="brand">Geofence Lab</span>', width="content")
        for name, page in PAGES.items():
            with st.container(key="here" if name == title else None, width="content"):
                st.page_link(page, label=name)
        dataset = workspace.dataset
        with st.container(key="loaded", horizontal=True, horizontal_alignment="right"):
            if workspace.set_aside:
                st.button(
                    "Back to my work",
                    icon=":material/undo:",
                    type="tertiary",
                    on_click=workspace.go_back,
                    help="Return to the trips, fences and settings that you had before.",
                )
            else:
                st.caption(
                    f"{plain(dataset.title)} · {counted(len(dataset.trips), 'trip')}",
                    width="content",
                )

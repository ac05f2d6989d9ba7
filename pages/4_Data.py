"""Data: choose the trips and fences that every page works on, and see how they were read."""

import streamlit as st

from geofence.ui import widgets
from geofence.ui.arrivals import show_arrivals
from geofence.ui.data.fences import show_fences
from geofence.ui.data.reading import STYLE, show_reading
from geofence.ui.data.sources import source_controls
from geofence.ui.data.trips import headline, show_trips
from geofence.ui.shell import start_page

VIEWS = {
    "Trips": show_trips,
    "Columns and repairs": show_reading,
    "Fences": show_fences,
    "Fix arrivals": show_arrivals,
}

workspace = start_page("Data")
st.html(f"<style>{STYLE}</style>")
with st.sidebar:
    source_controls(workspace)

st.subheader(widgets.plain(workspace.dataset.label))
headline(workspace)
view = widgets.choice(
    "View", widgets.remembered("data_view", "Trips"), list(VIEWS), label_visibility="collapsed"
)
with st.container(key=f"view_{list(VIEWS).index(view)}"), widgets.explaining():
    VIEWS[view](workspace)
st.caption(widgets.plain(workspace.dataset.credit))

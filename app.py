"""The Replay page, and the dashboard's entry point."""

import streamlit as st

from geofence.ui.controls import fix_controls, more_controls, payoff_controls
from geofence.ui.presenter import is_presenting, present
from geofence.ui.replay_choices import toolbar
from geofence.ui.replay_methods import method_controls
from geofence.ui.replay_page import STYLE, show_replay
from geofence.ui.shell import start_page

workspace = start_page("Replay", navigation=not is_presenting())
st.html(f"<style>{STYLE}</style>")

if is_presenting():
    present(workspace)
else:
    with st.sidebar:
        method_controls(workspace)
        st.subheader("What is at stake")
        payoff_controls(workspace)
        st.subheader("Phones and forecasts")
        fix_controls(workspace)
        more_controls(workspace)
    toolbar(workspace)
    show_replay(workspace)

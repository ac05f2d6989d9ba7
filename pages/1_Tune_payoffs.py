"""For product managers: from business figures to the settings worth deploying."""

import streamlit as st

from geofence.ui.controls import fix_controls, more_controls
from geofence.ui.shell import start_page
from geofence.ui.tune.page import STYLE, chosen_view, method_control
from geofence.ui.tune.stakes import stakes_cards, stakes_controls

workspace = start_page("Tune payoffs")
st.html(f"<style>{STYLE}</style>")

with st.sidebar:
    st.subheader("What is at stake")
    figures = stakes_controls(workspace)
    method_control(workspace)
    with st.expander("Phones and forecasts"):
        fix_controls(workspace)
    more_controls(workspace, workspace.project.own_settings)

st.markdown("**Is forecasting worth it for your fences?** Enter your figures, then open Recommend.")
stakes_cards(workspace, figures)
chosen_view(workspace)

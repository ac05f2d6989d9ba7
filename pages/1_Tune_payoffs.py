"""For product managers: from business figures to the decision whether to ship."""

import streamlit as st

from geofence.ui.controls import fix_controls, more_controls
from geofence.ui.rule_controls import phone_control, rule_controls
from geofence.ui.shell import start_page
from geofence.ui.tune.page import STYLE, chosen_view, page_settings
from geofence.ui.tune.stakes import asking_controls, stakes_controls

workspace = start_page("Tune payoffs")
st.html(f"<style>{STYLE}</style>")

with st.sidebar:
    st.subheader("What is at stake")
    stakes_controls(workspace)
    with st.expander("Rules for all fences"):
        rule_controls(workspace)
    with st.expander("Phones and forecasts"):
        phone_control(workspace)
        asking_controls(workspace)
        fix_controls(workspace)
    more_controls(workspace, page_settings(workspace))

chosen_view(workspace)

"""The campaign's rules, folded away in the sidebar."""

import streamlit as st

from geofence.project.workspace import Workspace
from geofence.ui.rule_controls import phone_control, rule_controls


def folded_rules(workspace: Workspace) -> None:
    with st.expander("Rules and phone"):
        rule_controls(workspace)
        phone_control(workspace)
        if not workspace.scenario.day:
            st.caption("The kind of phone shows only on a whole day. **Trips** has those.")

"""The controls for a campaign's rules and its phones. Replay and Tune use these."""

from dataclasses import replace

import streamlit as st

from geofence.errors import InputError
from geofence.model.business import LARGEST_AMOUNT
from geofence.model.fences import TRIGGERS
from geofence.model.hours import EXAMPLE, LONGEST
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.controls import setting
from geofence.ui.widgets import Binding
from geofence.wording import duration

TRIGGER_LABELS = {"entry": "Arriving", "exit": "Leaving", "dwell": "Staying"}
PHONE_LABELS = {
    "poisson": "At random moments",
    "timer": "On a timer",
    "moving": "Only while moving",
    "distance": "Every 500 m, at most every 5 min",
}
LEADS_S = (0, 15, 30, 60, 90, 120, 180, 300)
DWELLS_S = (60, 120, 180, 300, 600, 1800)


def rule_controls(workspace: Workspace) -> None:
    """For all fences at once. A fence's own lead, dwell and hours go before these."""
    triggers = {fence.trigger for fence in workspace.fences}

    def set_trigger(trigger: str | None) -> None:
        workspace.set_fences(replace(f, trigger=trigger or f.trigger) for f in workspace.fences)
        if len(triggers) > 1:
            widgets.tell("Every fence now has this trigger. **Undo** gives them back their own.")

    widgets.choice(
        "Send the message on",
        Binding("trigger", min(triggers) if len(triggers) == 1 else None, set_trigger),
        TRIGGERS,
        format_func=TRIGGER_LABELS.get,
        width="stretch",
    )
    with st.container():  # So that what follows keeps its place.
        if len(triggers) > 1:
            st.caption("Your fences differ in this. A choice here replaces every fence's own.")
    if "entry" in triggers:
        widgets.slider(
            "Useful this long before arrival",
            setting(workspace, "lead_s"),
            LEADS_S,
            format_func=duration,
            help="The lead time. A message this early still counts as a hit.",
        )
    if "dwell" in triggers:
        widgets.slider(
            "Only after a stay of",
            setting(workspace, "dwell_s"),
            DWELLS_S,
            format_func=duration,
            help="The dwell time. A shorter stay is no visit.",
        )
    widgets.number(
        "Most messages to a person a day",
        setting(workspace, "cap_per_day"),
        min_value=1,
        step=1,
        placeholder="No cap",
    )
    _hours_control(setting(workspace, "opening_hours"))


def _hours_control(hours: Binding[str]) -> None:
    """Hours that cannot be read stay in the box, with the reason under it, until they are fixed."""
    refused = widgets.remembered("refused_hours", ("", "", ""))
    instead_of, typed, reason = refused.value
    is_refused = bool(reason) and instead_of == hours.value

    def change(text: str) -> None:
        try:
            hours.change(text)
            refused.change(("", "", ""))
        except InputError as error:
            refused.change((hours.value, text, str(error)))

    widgets.text(
        "Opening hours",
        Binding(hours.name, typed if is_refused else hours.value, change),
        max_chars=LONGEST,
        placeholder="Always open",
        help=f"For fences with no hours of their own, in local time, like “{EXAMPLE}”.",
    )
    with st.container():
        if is_refused:
            st.error(widgets.plain(f"Not applied. {reason}"))


def phone_control(workspace: Workspace) -> None:
    widgets.select(
        "The phone reports",
        setting(workspace, "phone"),
        list(PHONE_LABELS),
        format_func=PHONE_LABELS.get,
        help="When the app learns a position without asking. Every method meets the same phone.",
    )


def fix_cost_control(workspace: Workspace, label: str, meaning: str) -> None:
    given = workspace.settings.fix_cost
    cost = workspace.scenario.business.fix_cost if given is None else given

    def change(amount: float) -> None:
        settings = workspace.settings
        workspace.change(
            business=replace(workspace.scenario.business, fix_cost=amount),
            settings=replace(settings, fix_cost=None if settings.fix_cost is None else amount),
        )

    widgets.number(
        label,
        Binding("fix_cost", float(cost), change),
        min_value=0.0,
        max_value=max(LARGEST_AMOUNT, cost),
        step=0.01,
        format="%.10g",
        help=meaning,
    )

"""The controls for a campaign's rules and its phones. Replay and Tune use these."""

from dataclasses import replace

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

    widgets.choice(
        "Send the message on",
        Binding("trigger", min(triggers) if len(triggers) == 1 else None, set_trigger),
        TRIGGERS,
        format_func=TRIGGER_LABELS.get,
        width="stretch",
    )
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
    widgets.text(
        "Opening hours",
        setting(workspace, "opening_hours"),
        max_chars=LONGEST,
        placeholder="Always open",
        help=f"For fences with no hours of their own, in local time, like “{EXAMPLE}”.",
    )


def phone_control(workspace: Workspace) -> None:
    widgets.select(
        "The phone reports",
        setting(workspace, "phone"),
        list(PHONE_LABELS),
        format_func=PHONE_LABELS.get,
        help="When the app learns a position without asking. Every method meets the same phone.",
    )

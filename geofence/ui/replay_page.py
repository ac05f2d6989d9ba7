"""The replay itself: its caption, the player and the scoreboard."""

from html import escape
from pathlib import Path

import streamlit as st

from geofence.thinning import SPARSE_NOTICE
from geofence.ui.cache import session_cache
from geofence.ui.player import show_player
from geofence.ui.replay_stages import Stages
from geofence.ui.widgets import explaining
from geofence.ui.workspace import Workspace
from geofence.view.assets import stylesheet
from geofence.view.report import scoreboard

STYLE = stylesheet("report") + Path(__file__).with_name("replay.css").read_text(encoding="utf-8")


def show_replay(workspace: Workspace) -> None:
    stages = Stages(workspace.scenario, session_cache())
    with explaining():
        st.html(headline(workspace, stages))
        show_player(workspace, stages, "page")
        st.html(scoreboard(stages.replays, stages.crossed_by_line))
        st.html(_source(workspace))


def headline(workspace: Workspace, stages: Stages) -> str:
    """What kind of trip this is and what happens on it, then anything to beware of."""
    scenario = workspace.scenario
    tags = ["Picked example"] * scenario.picked + ["Simulated"] * scenario.dataset.simulated
    title = f"<b>{escape(scenario.title)}.</b> " if scenario.title and workspace.unchanged else ""
    notices = [stages.distance_warning, st.session_state.pop("fence_notes", "")]
    if scenario.dataset.sparse and scenario.settings.keep_all:
        notices.append(SPARSE_NOTICE)
    return (
        '<div class="headline"><p>'
        + "".join(f'<span class="tag">{tag}</span> ' for tag in tags)
        + f"{title}{escape(stages.caption)}</p>"
        + "".join(f'<p class="notice">{escape(notice)}</p>' for notice in notices if notice)
        + "</div>"
    )


def _source(workspace: Workspace) -> str:
    scenario = workspace.scenario
    text = f"Trip {scenario.trip_id}. {scenario.dataset.credit}"
    if scenario.picked:
        text += " This trip was picked to make a point: Present shows the average beside it."
    return f'<section class="report"><p>{escape(text)}</p></section>'

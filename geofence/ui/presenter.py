"""Presenter mode: large maps, money, and the average beside the trip that is shown."""

import streamlit as st

from geofence.datasets.examples import another_trip
from geofence.datasets.gallery import gallery
from geofence.ui import widgets
from geofence.ui.cache import cache_for, session_cache
from geofence.ui.player import show_player
from geofence.ui.replay_methods import method_switch
from geofence.ui.replay_stages import Stages
from geofence.ui.widgets import Binding, explaining
from geofence.ui.workspace import Workspace
from geofence.view.average import average
from geofence.view.report import totals


def presenting() -> Binding[bool]:
    return widgets.remembered("presenting", False)


def show_another_trip(workspace: Workspace) -> None:
    workspace.show_trip(
        another_trip(workspace.dataset, workspace.fences, workspace.scenario.trip_id)
    )


def present(workspace: Workspace) -> None:
    scenario = workspace.scenario
    stages = Stages(scenario, session_cache())
    _toolbar(workspace)
    with explaining(), st.container(key="presenter"):
        show_player(workspace, stages, "presenter")
        # The maps are on screen while the other trips are replayed.
        slot = st.empty()
        question = scenario.dataset, scenario.fences, scenario.methods, scenario.settings
        cache, key = (
            cache_for(scenario.dataset, scenario.fences),
            ("average", *question[1:], scenario.dataset.key),
        )
        if key not in cache:
            slot.html(totals(stages.replays, None, scenario.currency, scenario.picked))
        overall = cache.get(key, lambda: average(*question))
        slot.html(totals(stages.replays, overall, scenario.currency, scenario.picked))


def _toolbar(workspace: Workspace) -> None:
    examples = {example.title: example for example in gallery()}
    title = workspace.scenario.title
    with st.container(key="toolbar", horizontal=True, gap="xsmall"):
        widgets.select(
            "Example",
            Binding(
                "example",
                title if title in examples else None,
                lambda title: workspace.open(examples[title]) if title else None,
            ),
            list(examples),
            placeholder="Open an example",
            label_visibility="collapsed",
            width=240,
        )
        with st.container(width=270):
            method_switch(workspace)
        st.button(
            "Another trip",
            icon=":material/skip_next:",
            on_click=show_another_trip,
            args=[workspace],
            disabled=len(workspace.dataset.trips) < 2,
        )
        st.space("stretch")
        st.button(
            "Stop presenting", icon=":material/close:", on_click=presenting().change, args=[False]
        )

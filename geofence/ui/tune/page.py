"""Picks one view of the Tune payoffs page, and computes only that."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from geofence.decision.methods import MAIN_METHODS
from geofence.errors import InputError
from geofence.present.sentences.tuning import study_caveats, study_text
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.jobs import watching
from geofence.ui.tune import views as tune_views
from geofence.ui.tune.compare import compare
from geofence.ui.tune.context import LARGER_SAMPLE, Context
from geofence.ui.tune.recommend import recommendation
from geofence.ui.widgets import Binding, plain

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
VIEWS = {
    "Outcomes": tune_views.outcomes,
    "Compare": compare,
    "Trade-off": tune_views.trade_off,
    "Threshold": tune_views.threshold,
    "Who wins": tune_views.who_wins,
    "Fence size": tune_views.fence_size,
    "Recommend": recommendation,
}


def method_control(workspace: Workspace) -> None:
    method = workspace.scenario.methods[0]
    widgets.select(
        "Method",
        Binding("tuned_method", method, workspace.use_method),
        list(dict.fromkeys([*MAIN_METHODS, method])),
        format_func=lambda choice: choice.label,
        help="Passive Wait goes by the latest report alone. The others forecast between reports: "
        "the two GPs are the paper's, Kalman follows speed and heading, and Past trips follows "
        "the roads that other drivers took. Look-ahead waits for the best moment.",
    )


def chosen_view(workspace: Workspace) -> None:
    name = widgets.choice(
        "View",
        widgets.remembered("tune_view", "Outcomes"),
        list(VIEWS),
        label_visibility="collapsed",
    )
    with watching() as watcher, widgets.view_slot(VIEWS, name, "view"):
        _view(Context(workspace, watcher), VIEWS[name])


def _view(context: Context, draw: Callable[[Context], None]) -> None:
    payoff = context.settings.payoff
    if not payoff.is_ordinary:
        st.warning(
            f"{payoff.warning} There is nothing to tune until a hit is worth more than a miss "
            "and a false act costs something."
        )
        return
    if payoff.warning:
        st.warning(payoff.warning)
    # One container whatever it holds, so that the view below keeps its place.
    above = st.container(key="caveats", horizontal=True, vertical_alignment="center")
    figures, below = st.container(), st.empty()
    try:
        with figures:
            draw(context)
        with above:
            _caveats(context)
    except InputError as error:
        below.warning(plain(str(error)))
    else:
        if context.shown:
            below.caption(study_text(context.shown))


def _caveats(context: Context) -> None:
    study = context.study
    if caveats := study_caveats(study, context.shown, bool(context.fences)):
        st.info(" ".join(caveats), icon=":material/info:")
    used, usable = len(study.pieces), len(study.selection.pieces)
    if context.thorough.value or used < usable:
        widgets.toggle(
            "Measure more trips",
            context.thorough,
            help=f"Now {used:,} of {usable:,}. A sample of up to {LARGER_SAMPLE:,} takes longer, "
            "and narrows the intervals.",
        )

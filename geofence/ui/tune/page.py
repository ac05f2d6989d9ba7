"""Picks one view of the Tune payoffs page, and computes only that."""

from pathlib import Path

import streamlit as st

from geofence.decision.methods import MAIN_METHODS
from geofence.errors import InputError
from geofence.present.sentences.tuning import PER, count
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.tune import views as tune_views
from geofence.ui.tune.bench import MORE_EFFORT, Bench
from geofence.ui.tune.recommend import recommendation
from geofence.ui.widgets import Binding, plain
from geofence.wording import duration

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
SPARSE_CAVEAT = (
    "These trips are already sparse, so the true path between fixes is a guess: a straight line."
)
VIEWS = {
    "Outcomes": tune_views.outcomes,
    "Compare": tune_views.compare,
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
        help="Passive Wait acts only on a reported position. The others forecast between reports: "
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
    with st.container(key="working"):
        bench = Bench(workspace, st.empty())
    payoff = workspace.settings.payoff
    # A slot for each view, so that the last one goes at once instead of lingering while this loads.
    with st.container(gap=None):
        slots = {view: st.empty() for view in VIEWS}
    with slots[name].container(key="view"):
        if not payoff.is_ordinary:
            st.warning(
                f"{payoff.warning} There is nothing to tune until a hit is worth more than a miss "
                "and a false act costs something."
            )
            return
        if payoff.warning:
            st.warning(payoff.warning)
        try:
            _caveats(bench)
            VIEWS[name](bench)
            _basis(bench)
        except InputError as error:
            st.warning(plain(str(error)))
    bench.bar.empty()


def _caveats(bench: Bench) -> None:
    sample, sparse = bench.study().sample, bench.workspace.dataset.sparse
    caveats = sample.caveats + [SPARSE_CAVEAT] * sparse
    # One container whatever it holds, so that the view below keeps its place.
    with st.container(key="caveats", horizontal=True, vertical_alignment="center"):
        if caveats:
            st.info(" ".join(caveats), icon=":material/info:")
        if bench.thorough.value or sample.can_grow:
            widgets.toggle(
                "Measure more trips",
                bench.thorough,
                help=f"Now {sample.trips_used:,} of {sample.trips_loaded:,}. A sample of up to "
                f"{MORE_EFFORT} times the usual size takes longer, and narrows the intervals.",
            )


def _basis(bench: Bench) -> None:
    study, cooldown_s = bench.study(), bench.settings.cooldown_s
    fires = "once a trip" if cooldown_s is None else f"again after {duration(cooldown_s)}"
    simulated = " The trips are simulated." if bench.workspace.dataset.simulated else ""
    st.caption(
        f"{study.sample.description} That is {count(study.visits)} visits {PER}. "
        f"A fence may fire {fires}, as when deployed.{simulated}"
    )

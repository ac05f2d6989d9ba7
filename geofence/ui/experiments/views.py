"""The Experiments page's views of fleet results."""

import re
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from geofence.analysis.experiments import claims
from geofence.analysis.experiments.computing import computing_times
from geofence.analysis.experiments.picks import picks
from geofence.analysis.experiments.sweeps import (
    PAPER_VARIABLES,
    VARIABLES,
    payoff_name,
    result_rows,
    sweep_table,
    varied,
)
from geofence.evaluation.cache import cached
from geofence.evaluation.description import Result
from geofence.evaluation.summary import Estimate, summarise
from geofence.io import table_csv
from geofence.model.payoff import PRESETS, Payoff
from geofence.present.charts import experiments as charts
from geofence.present.sentences import experiments as findings
from geofence.present.tables import markdown, method_table
from geofence.ui import widgets
from geofence.ui.controls import PRESET_LABELS
from geofence.ui.experiments.runs import measured
from geofence.ui.experiments.setup import Setup
from geofence.ui.jobs import Watcher
from geofence.ui.shell import PAGES
from geofence.wording import brief

SHORT_NAMES = {
    "rate": "Fix rate",
    "epsilon": "Forecast length",
    "cell": "Fence size",
    "lookback": "Look-back",
    "sigma": "Position error",
    "kernel": "GP kernel",
}
BADGES = {
    claims.HOLDS: ":green-badge[:material/check: Holds]",
    claims.FAILS: ":red-badge[:material/close: Does not hold]",
    claims.UNCLEAR: ":gray-badge[:material/question_mark: Too close to call]",
    claims.TOO_FEW: ":gray-badge[:material/question_mark: Too few trips]",
}


def panel(title: str, figure: go.Figure, sentence: str) -> None:
    st.markdown(f"##### {title}")
    widgets.chart(figure, f"chart_{title}")
    st.markdown(sentence)


def _table(table: pd.DataFrame, *, numeric: bool = True) -> None:
    """Intervals are set small, and never broken over two lines."""
    text = markdown(table, numeric=numeric)
    st.markdown(re.sub(r"\((\S+) to (\S+)\)", r":small[:gray[(\1&nbsp;to&nbsp;\2)]]", text))


def _title(payoff: Payoff) -> str:
    return PRESET_LABELS.get(payoff_name(payoff), "Your matrix")


def _rows(table: pd.DataFrame, payoff: Payoff, scoring: str) -> pd.DataFrame:
    return table[(table.payoff == payoff_name(payoff)) & (table.scoring == scoring)]


def compare(setup: Setup, watcher: Watcher, scoring: str) -> None:
    payoffs = setup.evaluation.payoffs
    if not (runs := measured(watcher, {"": setup.evaluation}, sample_first=False)):
        return
    run = runs[""]
    table = pd.DataFrame(result_rows(run))
    if not table.visits.any():
        st.warning("None of these trips enters a fence. Try the grid, or move your fences.")
    for column, payoff in zip(st.columns(len(payoffs), gap="medium"), payoffs, strict=True):
        with column:
            rows = _rows(table, payoff, scoring)
            panel(_title(payoff), charts.comparison(rows), findings.comparison(rows))
    st.markdown("##### Per trip, in detail")
    payoff = payoffs[0]
    if len(payoffs) > 1:
        chosen = widgets.remembered("detailed", payoff)
        payoff = widgets.choice(
            "Matrix", chosen, payoffs, format_func=_title, label_visibility="collapsed"
        )
    _table(method_table(run, payoff, scoring))
    st.markdown(findings.late_catches(summarise(run, payoff)[0]))
    st.caption(
        "Gain is over Passive Wait, with its 95% interval. Delay runs from the true entry to a "
        "hit. Spread is the forecast's mean standard deviation."
    )
    widgets.csv_button(partial(table_csv, table), "comparison.csv")
    _watch(setup, run, payoff, scoring)


def _watch(setup: Setup, run: Result, payoff: Payoff, scoring: str) -> None:
    methods = list(run.evaluation.methods[1:])
    if not methods or not payoff.is_ordinary:
        return
    st.markdown("##### Watch a trip in Replay")
    chosen = widgets.remembered("watched", methods[-1])
    if chosen.value not in methods:
        chosen = chosen._replace(value=methods[-1])
    method = widgets.select("Method", chosen, methods, format_func=lambda m: m.label, width=300)
    for column, pick in zip(st.columns(3), picks(run, method, payoff, scoring), strict=True):
        if column.button(f"Open the {pick.kind} trip", width="stretch"):
            setup.workspace.open_example(pick.scenario())
            st.switch_page(PAGES["Replay"])
        column.caption(
            f"Earns **{brief(pick.value)}** against Passive Wait's {brief(pick.passive_value)}."
        )


def vary(setup: Setup, watcher: Watcher, scoring: str) -> None:
    name = widgets.choice(
        "Setting to vary",
        widgets.remembered("varied", "rate"),
        PAPER_VARIABLES,
        format_func=SHORT_NAMES.get,
        label_visibility="collapsed",
    )
    evaluation, variable = setup.evaluation, VARIABLES[name]
    if name == "cell" and evaluation.fences:
        st.info("Fence size is varied on the grid of squares. For your own, see Tune payoffs.")
        return
    points = {(name, at): varied(evaluation, (name, at)) for at in variable.values}
    slow = [point for point in points if point == ("rate", 8)]
    if not (runs := measured(watcher, points, slow=slow)):
        return
    if len(runs) < len(points):
        st.caption("The GPs are slow to fit at 8 fixes a minute, so only the full run has that.")
    table = sweep_table(runs)
    for column, payoff in zip(
        st.columns(len(evaluation.payoffs), gap="medium"), evaluation.payoffs, strict=True
    ):
        with column:
            rows = _rows(table, payoff, scoring)
            figure = charts.sweep(rows, variable, "value", "Value per trip")
            panel(_title(payoff), figure, findings.sweep(rows, variable))
    if name == "rate":
        _spread_and_acts(
            _rows(table, evaluation.payoffs[-1], scoring), _title(evaluation.payoffs[-1])
        )
    if name == "epsilon":
        _cutoff_and_time(setup)
    widgets.csv_button(partial(table_csv, table), f"sweep-{name}.csv")


def _spread_and_acts(rows: pd.DataFrame, matrix: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        figure = charts.sweep(rows, VARIABLES["rate"], "spread_m", "Mean standard deviation (m)")
        panel("Forecast spread", figure, findings.extremes(rows, "spread_m", "widest spread", " m"))
    with right:
        figure = charts.sweep(rows, VARIABLES["rate"], "acts", "Acts per trip")
        sentence = findings.extremes(rows, "acts", "most acts", " a trip")
        panel(f"Acts ({matrix.lower()})", figure, sentence)


def _cutoff_and_time(setup: Setup) -> None:
    rate = setup.evaluation.settings.rate_per_min
    measure = partial(computing_times, setup.evaluation.pieces[0], setup.evaluation.settings)
    times = cached(setup.evaluation.dataset, ("computing", setup.evaluation.settings), measure)
    left, right = st.columns(2, gap="medium")
    with left:
        panel("How far a forecast runs", charts.cutoffs(rate), findings.cutoffs(rate))
    with right:
        panel("What a longer forecast costs", charts.computing(times), findings.computing(times))


def papers_claims(setup: Setup, watcher: Watcher, scoring: str) -> None:
    def cell(margin: Estimate | None) -> str:
        if margin is None:
            return ":small[:gray[Not claimed]]"
        return f"{BADGES[claims.verdict(margin, trips)]} {margin.text(sign=True)}"

    if not (runs := measured(watcher, claims.claim_evaluations(setup.evaluation))):
        return
    judged, trips = claims.judge(runs, scoring), len(runs[claims.DEFAULT].pieces)
    table = pd.DataFrame(
        {
            "The paper says": f"**{claim.statement}** :small[:gray[({claim.measure})]]",
            **{PRESET_LABELS[name]: cell(margins.get(name)) for name in PRESETS},
        }
        for claim, margins in judged
    )
    _table(table, numeric=False)
    st.caption(
        "A claim holds if the 95% interval of its figure per trip is above zero, and does not "
        "if it is below. All are judged at the paper's own settings on its grid, for the GP "
        "with trend unless another is named. The ceiling is what catching every visit earns."
    )
    plain = pd.DataFrame(
        {"claim": c.statement, "payoff": name, "verdict": claims.verdict(m, trips)} | m._asdict()
        for c, margins in judged
        for name, m in margins.items()
    )
    widgets.csv_button(partial(table_csv, plain.assign(scoring=scoring)), "claims.csv")

"""The views that follow the payoffs as they change."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from geofence.analysis.tuning.fence_size import at_sizes, by_size, extent_name
from geofence.analysis.tuning.study import trying
from geofence.analysis.tuning.sweeps import (
    Cell,
    at_costs,
    at_thresholds,
    sweep_matrix,
    sweep_threshold,
    with_method,
)
from geofence.decision.methods import PASSIVE
from geofence.present.charts import tuning as charts
from geofence.present.charts.tuning_heat_map import heat_map
from geofence.present.sentences import tuning as words
from geofence.present.sentences.basis import tuned_threshold
from geofence.present.sentences.tuning import PER, count
from geofence.project.workspace import Workspace
from geofence.ui import widgets
from geofence.ui.tune.context import Context
from geofence.ui.tune.figures import count_columns, finding, outcome_metrics, table
from geofence.ui.widgets import plain
from geofence.wording import length, percent, total

NEEDS_FORECAST = "Passive Wait is the baseline. Choose a forecasting method to compare with it."
# Plotly answers a touch by selecting the cell touched before, and stops the page from scrolling.
# Kept from the touch, it gets the mouse events that a browser sends after a tap.
TAPS_AS_CLICKS = """<script>
window.keepTouchFromHeatMap ??= (event) => {
  if (event.target.closest('[class*="st-key-heat_map"]')) event.stopPropagation();
};
document.addEventListener("touchstart", window.keepTouchFromHeatMap, true);
</script>"""


def outcomes(context: Context) -> None:
    settings, method, currency = context.settings, context.method, context.currency
    methods = [PASSIVE, *with_method(method)]
    selected, others = context.outcomes(
        trying(context.study, [method]), trying(context.study, methods[1:])
    )
    if selected is None:
        return
    own, passive = selected(method, settings), selected(PASSIVE, settings)
    finding(words.against_passive(method, own, currency) + words.so_far(selected.result))
    _note_tuned_threshold(context)
    outcome_metrics(own, None if method == PASSIVE else passive, currency)
    # Two figures for one method, on different trips, would contradict each other.
    if others is None or not others.result.is_complete:
        return
    every = {m: others(m, settings) for m in methods}
    leader = max(every, key=lambda m: every[m].gain.mean)
    with st.container(horizontal=True, vertical_alignment="center"):
        finding(words.leader_text(every, currency))
        if leader != method and every[leader].verdict > 0:
            st.button(
                f"Switch to {leader.label}", on_click=context.workspace.use_method, args=[leader]
            )
    widgets.chart(charts.gains(every, currency), "gains")
    table(
        {
            PER.capitalize(): m.label,
            **count_columns(outcome),
            "Value": total(outcome.value, currency),
            "Gain (95% interval)": "baseline"
            if m == PASSIVE
            else words.gain_text(outcome.gain, currency),
        }
        for m, outcome in every.items()
    )
    st.caption(words.passive_text(every[PASSIVE]))


def _note_tuned_threshold(context: Context) -> None:
    with st.container(key="tuned"):  # So that what follows keeps its place.
        if context.method != PASSIVE and (why := tuned_threshold(context.settings)):
            st.caption(why)


def trade_off(context: Context) -> None:
    settings, methods = context.settings, with_method(context.method)
    [found] = context.outcomes(trying(context.study, methods, *at_thresholds(settings).values()))
    if found is None:
        return
    sweeps = [sweep_threshold(found, method, settings) for method in methods]
    passive = found(PASSIVE, settings)
    finding(words.trade_off_text(sweeps, passive) + words.so_far(found.result))
    widgets.chart(charts.trade_off(sweeps, passive), "trade_off")
    st.caption(
        "Up and to the left is better. Each point is one act threshold. "
        "Where a curve turns down, the fence has often fired before the user arrives."
    )


def threshold(context: Context) -> None:
    if context.method == PASSIVE:
        st.info(NEEDS_FORECAST)
        return
    settings, method = context.settings, context.method
    [found] = context.outcomes(trying(context.study, [method], *at_thresholds(settings).values()))
    if found is None:
        return
    sweep = sweep_threshold(found, method, settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        finding(words.threshold_text(sweep, context.currency) + words.so_far(found.result))
        if sweep.outcomes[sweep.best].value > sweep.outcomes[sweep.present].value:
            chosen = None if sweep.best == sweep.implied else sweep.best
            st.button(
                f"Act above {percent(sweep.best)}",
                on_click=lambda: context.workspace.tune(threshold=chosen),
            )
    passive = found(PASSIVE, settings)
    widgets.chart(charts.value_by_threshold(sweep, passive, context.currency), "by_threshold")
    st.caption(
        "The band is the 95% interval of the gain over Passive Wait. The best threshold is picked "
        "with hindsight, which flatters it: Recommend checks its choice on other drivers."
    )


def who_wins(context: Context) -> None:
    settings, methods = context.settings, with_method(context.method)
    [found] = context.outcomes(trying(context.study, methods, *at_costs(settings).values()))
    if found is None:
        return
    cells = sweep_matrix(found, methods, settings)
    finding(f"{words.winners_text(cells)} Pick a cell to adopt it.{words.so_far(found.result)}")
    # A new key after each click clears the selection, so that any cell can be clicked again.
    clicks = widgets.remembered("heat_map_clicks", 0)
    key = f"heat_map_{clicks.value}"

    def adopt() -> None:
        _adopt(context.workspace, cells, st.session_state[key].selection.points)
        clicks.change(clicks.value + 1)

    figure = heat_map(cells, context.settings.payoff, context.currency)
    widgets.chart(figure, key, on_select=widgets.guarded(adopt), selection_mode="points")
    st.container(key="taps").html(TAPS_AS_CLICKS, unsafe_allow_javascript=True)
    st.caption(
        f"Each cell names the winner and its lead {PER}: over Passive Wait or, where that wins, "
        "over the best forecast. The outline is your cell, dotted if only the nearest. "
        "Picking a cell takes its costs and its best forecast."
        + " Every cell acts as its own costs imply, and not by your tuned threshold."
        * (settings.threshold is not None)
    )


def _adopt(workspace: Workspace, cells: Sequence[Cell], points: Sequence[dict[str, Any]]) -> None:
    for point in points[:1]:
        cell = cells[point["point_index"]]
        workspace.use_method(cell.leader, payoff=cell.payoff, threshold=None)


def fence_size(context: Context) -> None:
    fences, method, currency = context.fences, context.method, context.currency
    if not fences or method == PASSIVE:
        st.info(NEEDS_FORECAST if fences else "Draw a fence in Replay, or load some in Data.")
        return
    chosen = widgets.remembered("sized_fence", 0)
    number = widgets.select(
        "Fence",
        chosen._replace(value=chosen.value if chosen.value < len(fences) else 0),
        range(len(fences)),
        format_func=lambda n: f"{n + 1}. {fences[n].name}",
        label_visibility="collapsed",
        width=340,
    )
    [found] = context.outcomes(at_sizes(trying(context.study, [method]), fences[number]))
    if found is None:
        return
    sizes = by_size(found, fences[number], method, context.settings)
    extent = extent_name(fences[number])
    finding(words.size_text(sizes, extent, method, currency) + words.so_far(found.result))
    _note_tuned_threshold(context)
    widgets.chart(charts.gain_by_size(sizes, extent, method, currency), "by_size")
    table(
        {
            extent.capitalize(): length(size.extent_m) + (" (now)" if size.scale == 1 else ""),
            "Visits": count(size.visits),
            **count_columns(size.outcome),
            "Passive Wait's hits": count(size.passive.hits),
            "Gain (95% interval)": words.gain_text(size.outcome.gain, currency),
        }
        for size in sizes
    )
    st.caption(
        f"For {plain(fences[number].name)} alone, {PER}. A hit is priced the same at every size, "
        "though people at the edge of a wide fence may respond less."
    )

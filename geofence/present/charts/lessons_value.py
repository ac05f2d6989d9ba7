"""The Learn page's pictures of what a choice is worth."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from geofence.arrays import Array
from geofence.decision.rules import NEVER
from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import SCORINGS, outcomes
from geofence.model.payoff import Payoff
from geofence.present.charts.lessons_parts import (
    RULE_MARKS,
    SECOND_PANEL,
    axis,
    canvas,
    dots,
    line,
    patch,
    visit_band,
)
from geofence.present.charts.style import BLUE, FALSE_ACT, HIT, MISS, ORANGE, SLATE
from geofence.wording import number

OUTCOME_MARKS = {
    "Hit": {"symbol": "star", "size": 28, "color": HIT},
    "False act": {"symbol": "x", "size": 22, "color": FALSE_ACT},
    "Miss": {"symbol": "circle-open", "size": 22, "color": MISS, "line_width": 4},
    "Not counted": {"symbol": "star-open", "size": 22, "color": SLATE},
}


def crossing(payoff: Payoff) -> go.Figure:
    figure = canvas("Probability that the user is inside, p", "Expected value")
    needed, ends = payoff.threshold or 0, np.array([0.0, 1.0])
    level, wait = needed * payoff.alpha, ends * payoff.alpha
    wedge = [level, payoff.beta, payoff.alpha]
    figure.add_trace(line(ends, wait + payoff.gain(ends), "Act", BLUE))
    figure.add_trace(line(ends, wait, "Wait", ORANGE, "dash"))
    figure.add_trace(patch([needed, 1, 1], wedge, "Acting wins", BLUE))
    figure.add_trace(dots([needed], [level], f"Threshold: {needed:.0%}", RULE_MARKS[0]))
    return figure.update_xaxes(tickformat=".0%", range=[0, 1.02], dtick=0.1)


def add_plans(figure: go.Figure, act_at: Array, hold: float, acts_s: Sequence[int]) -> None:
    """The worth of each plan, to the right of a figure and on the same clock."""
    t_s = np.arange(len(act_at))
    figure.add_trace(line(t_s, act_at, "", BLUE, **SECOND_PANEL))
    figure.add_trace(line(t_s[[0, -1]], [hold] * 2, "No plan", ORANGE, "dot", 2.5, **SECOND_PANEL))
    for act_s, mark in zip(acts_s, RULE_MARKS, strict=True):
        if act_s != NEVER:
            figure.add_trace(dots([act_s], [act_at[act_s]], "", mark, **SECOND_PANEL))
    figure.update_layout(
        xaxis_domain=[0, 0.44],
        xaxis2=axis(domain=[0.56, 1], anchor="y2", title_text="Second planned for the act"),
        yaxis2=axis(anchor="x2", title_text="Worth of the plan, W"),
    )


def ledger(replay: Replay) -> go.Figure:
    """What each scoring makes of the same attempts on the first fence, which is visited once."""
    figure, payoff = canvas("Minutes into the drive"), replay.settings.payoff
    visit_min = np.array([replay.visits.start_s[0], replay.visits.end_s[0]]) / 60
    tried_min = replay.score.attempts.t_s / 60
    events = []
    for row, scoring in enumerate(SCORINGS):
        hits, false_acts, misses = outcomes(replay.tally[0], scoring).astype(int)
        # Under either scoring the attempts that count come first, and a hit is the last of them.
        kinds = ["False act"] * false_acts + ["Hit"] * hits + ["Not counted"] * len(tried_min)
        events += [(kind, t_min, row) for kind, t_min in zip(kinds, tried_min, strict=False)]
        events += [("Miss", visit_min[1], row)] * misses
    figure.add_trace(visit_band(visit_min, -0.6, 2.4))
    fixes_min = replay.case.fixes.t_s / 60
    figure.add_trace(dots(fixes_min, [2] * len(fixes_min), "", {"size": 13, "color": BLUE}))
    worths = {"Hit": payoff.beta, "False act": payoff.delta, "Miss": payoff.alpha}
    for kind, mark in OUTCOME_MARKS.items():
        if places := [event[1:] for event in events if event[0] == kind]:
            x, y = zip(*places, strict=True)
            text = number(worths[kind], sign=True) if kind in worths else ""
            side = "bottom center" if kind == "Miss" else "top center"
            label = {"text": text, "textposition": side, "textfont_size": 18}
            figure.add_trace(dots(x, y, kind, mark, mode="markers+text", **label))
    shown_min = [*visit_min, *tried_min]
    figure.update_xaxes(range=[min(shown_min) - 1.2, max(shown_min) + 1.2])
    rows = ["The paper's<br>scoring", "Fires once", "Fixes"]
    return figure.update_yaxes(range=[2.4, -0.6], tickvals=[0, 1, 2], ticktext=rows)

"""Fills in the template of the results page. Every figure and every verdict is computed."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.results.measure import SWEEP_TRIPS, Measured
from geofence.analysis.experiments import claims
from geofence.analysis.experiments.sweeps import PAPER_VARIABLES, VARIABLES, sweep_table
from geofence.decision.methods import HISTORY, KALMAN, MAIN_METHODS, PAPER, PASSIVE, Method
from geofence.evaluation.description import Result
from geofence.evaluation.scoring import SCORINGS
from geofence.evaluation.summary import Estimate, Summary, summarise
from geofence.model.payoff import PRESETS
from geofence.present.sentences import experiments as findings
from geofence.present.sentences.basis import selection_report
from geofence.present.tables import markdown, method_table

TEMPLATE = Path(__file__).with_name("template.md")
STEPS = {
    "The paper's method": PAPER,
    "Rule alone": Method("gp-mean", "lookahead"),
    "Kalman forecast alone": Method("kalman"),
    "Kalman forecast and rule": KALMAN,
    "Past trips alone": Method("history"),
    "Past trips and rule": HISTORY,
}

Columns = dict[str, dict[Method, Summary]]


def heading(name: str, preset: str) -> str:
    return f"{name}, {preset.replace('-', ' ')}"


def columns(runs: dict[str, Result]) -> Columns:
    return {
        heading(name, preset): {summary.method: summary for summary in summarise(run, payoff)}
        for name, run in runs.items()
        for preset, payoff in PRESETS.items()
    }


def by_method(
    summaries: Columns, cell: Callable[[Summary], str], rows: dict[str, Method] | None = None
) -> str:
    rows = rows or {f"{method.label} (`{method}`)": method for method in MAIN_METHODS}
    cells = {name: [cell(own[m]) for m in rows.values()] for name, own in summaries.items()}
    return markdown(pd.DataFrame({"Method": list(rows), **cells}))


def what_scoring_changes(full: Columns) -> str:
    words = {1: "Ahead", 0: "Level", -1: "Behind"}

    def cell(gain: Estimate) -> str:
        return f"{words[gain.sign]}: {gain.text(sign=True)}"

    rows = {"paper": "By the paper's scoring", "once": "When a fence fires once"}
    cells = {name: [cell(own[PAPER].gain[s]) for s in rows] for name, own in full.items()}
    return markdown(pd.DataFrame({"Scoring": rows.values(), **cells}), numeric=False)


def verdicts(sets: Sequence[Measured], scoring: str) -> str:
    table = {"The paper says": [claim.statement for claim in claims.CLAIMS]}
    for measured in sets:
        judged = claims.judge(measured.sweeps, scoring)
        trips = len(measured.sweeps[claims.DEFAULT].pieces)
        for preset in PRESETS:
            margins = (margins.get(preset) for _, margins in judged)
            table[heading(measured.name, preset)] = [
                claims.verdict(m, trips) if m else "" for m in margins
            ]
    counts = Counter(verdict for column in list(table.values())[1:] for verdict in column)
    tally = ", ".join(f"“{v}” {count}" for v, count in counts.most_common() if v)
    shown = markdown(pd.DataFrame(table), numeric=False).replace(
        claims.FAILS, f"**{claims.FAILS}**"
    )
    return f"{shown}\n\nIn all: {tally}."


def kalman_on_sweeps(sets: Sequence[Measured]) -> str:
    table = pd.concat(sweep_table(measured.sweeps).assign(set=measured.name) for measured in sets)
    table = table[(table.method == str(KALMAN)) & table.vary.isin(["rate", "cell", "sigma"])]

    def places(rows: pd.DataFrame) -> str:
        points = dict.fromkeys(zip(rows["vary"], rows["at"], strict=True))
        return ", ".join(f"`{name}={at:g}`" for name, at in points) or "none"

    behind, level = (
        table[table.gain_high < 0],
        table[(table.gain_low <= 0) & (table.gain_high >= 0)],
    )
    return (
        f"Over the λ, L and σm sweeps there are {len(table)} combinations of set, setting, matrix "
        f"and scoring. `{KALMAN}` is significantly behind Passive Wait in {len(behind)} of them "
        f"(settings: {places(behind)}). Forecasting gains nothing that can be told from zero in "
        f"{len(level)} (settings: {places(level)})."
    )


def calibration(sets: Sequence[Measured]) -> str:
    rows = []
    for measured in sets:
        shares = measured.calibration.coverage.set_index(["predictor", "level", "horizon_s"]).share
        for predictor, brier in measured.calibration.brier[["predictor", "brier"]].to_numpy():
            row = {"Predictor": f"{measured.name}: `{predictor}`"}
            for level, ahead_s in (0.95, 30), (0.95, 60), (0.95, 120), (0.5, 60):
                row[f"{level:.0%} region, {ahead_s} s"] = f"{shares[predictor, level, ahead_s]:.1%}"
            rows.append(row | {"Brier score": f"{brier:.4f}"})
    return markdown(pd.DataFrame(rows))


def details(measured: Measured) -> str:
    table = method_table(measured.full, PRESETS["advertising"], "once")
    table = table[table.Method.isin([method.label for method in MAIN_METHODS])]
    passive = next(s for s in summarise(measured.full) if s.method == PASSIVE)
    return (
        f"**{measured.name}** ({passive.visits:.1f} cells entered per trip)\n\n"
        f"{markdown(table.drop(columns=['Value', 'Gain']))}\n\n{findings.late_catches(passive)}"
    )


def page(sets: Sequence[Measured], unseen: Result, others: dict[str, str]) -> str:
    full = columns({measured.name: measured.full for measured in sets})
    held_out = columns({measured.name: measured.held_out for measured in sets})
    return TEMPLATE.read_text(encoding="utf-8").format(
        **others,
        selections="\n".join(
            f"- **{m.name}.** {selection_report(m.full.evaluation)} "
            f"They are by {len(set(m.full.drivers))} drivers; "
            f"{len(m.held_out.pieces)} are by held-out drivers."
            for m in sets
        ),
        **{s: by_method(full, lambda summary, s=s: summary.value[s].text()) for s in SCORINGS},  # type: ignore[misc]
        held_out=by_method(held_out, lambda summary: summary.value["once"].text()),
        unseen_trips=len(unseen.pieces),
        unseen=by_method(
            columns({"Aracaju": unseen}),
            lambda summary: summary.gain["once"].text(sign=True),
            {method.label: method for method in unseen.evaluation.methods},
        ),
        steps=by_method(held_out, lambda summary: summary.gain["once"].text(sign=True), STEPS),
        scoring_changes=what_scoring_changes(full),
        details="\n\n".join(map(details, sets)),
        sweep_trips=SWEEP_TRIPS,
        claims_paper=verdicts(sets, "paper"),
        claims_once=verdicts(sets, "once"),
        kalman_on_sweeps=kalman_on_sweeps(sets),
        plots="\n\n".join(
            f"![Value against {VARIABLES[name].label}](images/sweep-{name}.png)"
            for name in PAPER_VARIABLES
        ),
        calibration=calibration(sets),
        arrivals="\n".join(f"- **{m.name}.** {findings.poisson(m.arrivals)}" for m in sets),
    )

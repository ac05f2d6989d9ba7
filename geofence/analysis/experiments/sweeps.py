"""Vary one setting at a time, and lay the results out as a tidy table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.scoring import SCORINGS, outcomes
from geofence.evaluation.summary import summarise
from geofence.model.kernels import KERNELS, kernel_label
from geofence.model.payoff import PRESETS, Payoff


@dataclass(frozen=True)
class Variable:
    """`values` are the paper's. `show` puts one into words, and `phrase` into a sentence."""

    label: str
    apply: Callable[[Evaluation, Any], Evaluation]
    values: tuple[Any, ...] = ()
    show: Callable[[Any], str] = "{:g}".format
    logarithmic: bool = False
    phrase: str = "at {}"


def _setting(name: str) -> Callable[[Evaluation, Any], Evaluation]:
    return lambda evaluation, value: replace(
        evaluation, settings=replace(evaluation.settings, **{name: value})
    )


def _payoff(name: str) -> Callable[[Evaluation, Any], Evaluation]:
    return lambda evaluation, value: _setting("payoff")(
        evaluation, replace(evaluation.settings.payoff, **{name: value})
    )


_metres = "{:,g} m".format
VARIABLES = {
    "rate": Variable(
        "Fixes per minute λ",
        _setting("rate_per_min"),
        (0.25, 0.5, 1, 2, 4, 8),
        logarithmic=True,
        phrase="at {} a minute",
    ),
    "epsilon": Variable(
        "Chance of outlasting the forecast ε",
        _setting("epsilon"),
        tuple(tenths / 10 for tenths in range(1, 10)),
        "{:.0%}".format,
    ),
    "cell": Variable("Fence size L", Evaluation.with_cell, (500, 1000, 1500, 2000, 2500), _metres),
    "lookback": Variable(
        "Look-back ω", _setting("lookback_s"), (200, 300, 400, 500, 600), "{:g} s".format
    ),
    "sigma": Variable(
        "Position error σm", _setting("sigma_m"), (3, 10, 30, 100, 500), _metres, logarithmic=True
    ),
    "kernel": Variable(
        "GP kernel", _setting("kernel"), tuple(KERNELS), kernel_label, phrase="with {}"
    ),
    "cooldown": Variable("Cool-down", _setting("cooldown_s")),
    "threshold": Variable("Act threshold", _setting("threshold")),
    "days": Variable("Days of own trips", _setting("own_days"), phrase="with {} days"),
    "seed": Variable("Seed", _setting("seed")),
    **{name: Variable(name.capitalize(), _payoff(name)) for name in ("alpha", "beta", "delta")},
}
PAPER_VARIABLES = [name for name, variable in VARIABLES.items() if variable.values]

Point = tuple[str, Any]  # A variable's name and one value of it.


def varied(evaluation: Evaluation, point: Point) -> Evaluation:
    return VARIABLES[point[0]].apply(evaluation, point[1])


def payoff_name(payoff: Payoff) -> str:
    return next((name for name, preset in PRESETS.items() if preset == payoff), "custom")


def result_rows(run: Result) -> list[dict[str, Any]]:
    """One row for each matrix, method and scoring. Figures are per trip."""
    rows = []
    for payoff in run.evaluation.payoffs:
        for summary in summarise(run, payoff):
            mean = run.of(summary.method, payoff).mean(axis=(0, 1))
            for scoring in SCORINGS:
                row = {"payoff": payoff_name(payoff), "method": str(summary.method)}
                rows.append({**row, "scoring": scoring, "trips": len(run.pieces)})
                estimates = {
                    "value": summary.value[scoring],
                    "gain": summary.gain[scoring],
                    "acts": summary.acts if scoring == "once" else summary.paper_acts,
                    "spread_m": summary.spread_m,
                }
                for name, estimate in estimates.items():
                    rows[-1].update(
                        zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True)
                    )
                counts = outcomes(mean, scoring).tolist()
                rows[-1].update(zip(("hits", "false_acts", "misses"), counts, strict=True))
                rows[-1].update(visits=summary.visits, delay_s=summary.delay_s)
                rows[-1].update(protocol=run.evaluation.protocol.name)
    return rows


def sweep_table(runs: Mapping[Point, Result]) -> pd.DataFrame:
    return pd.DataFrame(
        {"vary": name, "at": at, **row}
        for (name, at), run in runs.items()
        for row in result_rows(run)
    )

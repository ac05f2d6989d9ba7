"""Vary one setting at a time, and lay the results out as a tidy table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from geofence.evaluation.fleet import Evaluation, Job
from geofence.evaluation.scoring import SCORINGS, outcomes
from geofence.evaluation.summary import summarise
from geofence.model.kernels import KERNELS, kernel_label
from geofence.model.payoff import PRESETS, Payoff


@dataclass(frozen=True)
class Variable:
    """`values` are the paper's. `show` puts one of them into words."""

    label: str
    apply: Callable[[Job, Any], Job]
    values: tuple[Any, ...] = ()
    show: Callable[[Any], str] = "{:g}".format
    logarithmic: bool = False


def _setting(name: str) -> Callable[[Job, Any], Job]:
    return lambda job, value: replace(job, settings=replace(job.settings, **{name: value}))


def _payoff(name: str) -> Callable[[Job, Any], Job]:
    return lambda job, value: _setting("payoff")(job, replace(job.settings.payoff, **{name: value}))


def _cell(job: Job, cell_m: float) -> Job:
    return replace(job, protocol=replace(job.protocol, cell_m=cell_m))


_metres = "{:,g} m".format
VARIABLES = {
    "rate": Variable(
        "Fixes per minute λ", _setting("rate_per_min"), (0.25, 0.5, 1, 2, 4, 8), logarithmic=True
    ),
    "epsilon": Variable(
        "Chance of outlasting the forecast ε",
        _setting("epsilon"),
        tuple(tenths / 10 for tenths in range(1, 10)),
        "{:.0%}".format,
    ),
    "cell": Variable("Fence size L", _cell, (500, 1000, 1500, 2000, 2500), _metres),
    "lookback": Variable(
        "Look-back ω", _setting("lookback_s"), (200, 300, 400, 500, 600), "{:g} s".format
    ),
    "sigma": Variable(
        "Position error σm", _setting("sigma_m"), (3, 10, 30, 100, 500), _metres, logarithmic=True
    ),
    "kernel": Variable("GP kernel", _setting("kernel"), tuple(KERNELS), kernel_label),
    "cooldown": Variable("Cool-down", _setting("cooldown_s")),
    "threshold": Variable("Act threshold", _setting("threshold")),
    "seed": Variable("Seed", _setting("seed")),
    **{name: Variable(name.capitalize(), _payoff(name)) for name in ("alpha", "beta", "delta")},
}
PAPER_VARIABLES = [name for name, variable in VARIABLES.items() if variable.values]

Point = tuple[str, Any]  # A variable's name and one value of it.


def job_at(job: Job, point: Point) -> Job:
    return VARIABLES[point[0]].apply(job, point[1])


def payoff_name(payoff: Payoff) -> str:
    return next((name for name, preset in PRESETS.items() if preset == payoff), "custom")


def result_rows(run: Evaluation) -> list[dict[str, Any]]:
    """One row for each matrix, method and scoring. Figures are per trip."""
    rows = []
    for payoff in run.job.payoffs:
        for summary in summarise(run, payoff):
            mean = run.tally(summary.method, payoff).mean(axis=(0, 1))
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
    return rows


def sweep_table(runs: Mapping[Point, Evaluation]) -> pd.DataFrame:
    return pd.DataFrame(
        {"vary": name, "at": at, **row}
        for (name, at), run in runs.items()
        for row in result_rows(run)
    )

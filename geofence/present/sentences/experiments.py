"""One computed sentence for each chart. Tables are rows of sweeps.result_rows."""

import numpy as np
import pandas as pd

from geofence.analysis.experiments.arrivals import Arrivals
from geofence.analysis.experiments.sweeps import Variable
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.description import Evaluation
from geofence.evaluation.summary import Summary
from geofence.model.settings import cutoff_s
from geofence.present.sentences.basis import SPARSE_CAVEAT, too_few
from geofence.wording import counted, duration, listed, number, percent


def label(method: str) -> str:
    return Method.parse(method).label


def _predictor_label(predictor: str) -> str:
    return Method(predictor).label


def comparison(table: pd.DataFrame) -> str:
    """For one matrix and scoring."""
    others = table[table.method != str(PASSIVE)]
    if others.empty:
        return f"Passive Wait earns {number(table.value.iloc[0])} a trip."
    best = others.loc[others.gain.idxmax()]
    if best.gain_low > 0:
        lead = f"{label(best.method)} earns most, {number(best.gain)} a trip more than Passive Wait"
    else:
        lead = "On these trips forecasting brings no clear gain over Passive Wait"
    behind = [label(method) for method in others[others.gain_high < 0].method]
    return lead + (f"; Passive Wait clearly beats {listed(behind)}." if behind else ".")


def sweep(table: pd.DataFrame, variable: Variable) -> str:
    """For one matrix and scoring, at every value of the variable."""
    others = table[table.method != str(PASSIVE)]
    if others.empty:
        return f"Passive Wait earns {number(table.value.min())} to {number(table.value.max())}."
    clear = others[others.gain_low > 0]
    if clear.empty:
        return "No method is clearly ahead of Passive Wait at any of these settings."
    best = clear.loc[clear.gain.idxmax()]
    lead = (
        f"The largest gain over Passive Wait is {number(best.gain)} a trip, "
        f"by {label(best.method)} at {variable.show(best['at'])}"
    )
    idle = [variable.show(at) for at in table["at"].unique() if at not in set(clear["at"])]
    if idle:
        return f"{lead}; at {listed(idle)} forecasting brings no clear gain."
    return f"{lead}, and some forecast is clearly ahead at every setting."


def extremes(table: pd.DataFrame, column: str, what: str, unit: str) -> str:
    """Which method has the highest `column` when fixes are rarest, and what becomes of that."""
    rarest, densest = (table[table["at"] == at] for at in (table["at"].min(), table["at"].max()))
    top = rarest.loc[rarest[column].idxmax()]
    later = densest[densest.method == top.method].iloc[0]
    return (
        f"With the rarest fixes {label(top.method)} has the {what}, {top[column]:,.1f}{unit}; "
        f"with the most frequent ones it has {later[column]:,.1f}{unit}."
    )


def late_catches(passive: Summary) -> str:
    if not passive.misses:
        return "Passive Wait misses no fence on these trips."
    return (
        f"Passive Wait misses {passive.misses:.2f} fences a trip. A straight line between fixes, "
        f"as servers use, would report {percent(passive.late_catches / passive.misses)} of those, "
        "but only after the fact."
    )


def cutoffs(rate_per_min: float) -> str:
    longest, shortest = (duration(cutoff_s(rate_per_min, epsilon)) for epsilon in (0.1, 0.9))
    return (
        f"At {rate_per_min:g} fixes a minute, a forecast runs for {longest} at ε = 10% "
        f"and for {shortest} at 90%."
    )


def computing(times: pd.DataFrame) -> str:
    first, last = times.iloc[0], times.iloc[-1]
    return (
        f"One fence takes {first.time_ms:.2f} ms here at a cutoff of {first.cutoff_s:,.0f} s, and "
        f"{last.time_ms / first.time_ms:,.0f} times as long with one "
        f"{last.cutoff_s / first.cutoff_s:,.0f} times as far."
    )


def coverage(table: pd.DataFrame, level: float) -> str:
    rows = table[table.level == level]
    rows = rows[rows.horizon_s == rows.horizon_s.iloc[(rows.horizon_s - 60).abs().argmin()]]
    error = (rows.share - level).abs()
    best, worst = rows.loc[error.idxmin()], rows.loc[error.idxmax()]
    return (
        f"{best.horizon_s:g} s ahead, the {level:.0%} region holds the true position "
        f"{best.share:.0%} of the time for {_predictor_label(best.predictor)} (the closest) and "
        f"{worst.share:.0%} for {_predictor_label(worst.predictor)} (the furthest off)."
    )


def reliability(table: pd.DataFrame) -> str:
    surest = table.loc[table.groupby("predictor").predicted.idxmax()]
    worst = surest.loc[(surest.predicted - surest.observed).idxmax()]
    return (
        f"An honest forecast lies on the diagonal: when {_predictor_label(worst.predictor)}, the "
        f"boldest, says {worst.predicted:.0%}, the user is inside {worst.observed:.0%} of the time."
    )


def brier(table: pd.DataFrame) -> str:
    best, worst = table.loc[table.brier.idxmin()], table.loc[table.brier.idxmax()]
    saved = 1 - best.brier / worst.brier if worst.brier else 0
    return (
        f"0 is a perfect forecast: {_predictor_label(best.predictor)} comes closest, "
        f"with {saved:.0%} less error than {_predictor_label(worst.predictor)}."
    )


def gaps(arrivals: Arrivals) -> str:
    return (
        f"Half of all gaps are {duration(float(np.median(arrivals.gaps_s)))} or less, and the rate "
        f"that fits best is {arrivals.rate_per_min:.3g} fixes a minute."
    )


def poisson(arrivals: Arrivals) -> str:
    if not arrivals.tested:
        return "No user has enough fixes to test whether they arrive at random."
    return (
        f"Fixes look randomly timed (they pass the chi-square Poisson test at the 5% level) for "
        f"{arrivals.passed:,} of the {counted(arrivals.tested, 'user')} with enough of them, or "
        f"{arrivals.passed / arrivals.tested:.0%}."
    )


def caveats(evaluation: Evaluation) -> list[str]:
    """What a reader must know before trusting any figure."""
    few = too_few([piece.trip.driver for piece in evaluation.pieces])
    doubt = f"These figures rest on only {few}, so take them and their intervals as a hint."
    sparse = f"{SPARSE_CAVEAT} A higher fix rate than the recorded one cannot be simulated."
    return [doubt] * bool(few) + [sparse] * evaluation.dataset.sparse

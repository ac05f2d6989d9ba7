"""Results as tables for people: on the page, in the terminal and in the docs."""

import pandas as pd

from geofence.decision.methods import PASSIVE
from geofence.evaluation.description import Result
from geofence.evaluation.scoring import outcomes
from geofence.evaluation.summary import summarise
from geofence.model.payoff import Payoff
from geofence.wording import number


def method_table(run: Result, payoff: Payoff, scoring: str) -> pd.DataFrame:
    """One row of text for each method. Figures are per trip."""
    rows = []
    for summary in summarise(run, payoff):
        method, once = summary.method, scoring == "once"
        hits, false_acts, misses = outcomes(run.of(method, payoff).mean(axis=(0, 1)), scoring)
        row = {
            "Method": method.label,
            "Value": summary.value[scoring].text(),
            "Gain": "" if method == PASSIVE else summary.gain[scoring].text(sign=True),
            "Hits": number(hits),
            "False acts": number(false_acts),
            "Misses": number(misses),
            "Acts": number(hits + false_acts),
        }
        if once:
            row["Misses a line reports"] = number(summary.late_catches)
            row["Delay"] = "" if summary.delay_s is None else f"{summary.delay_s:.0f} s"
        rows.append({**row, "Spread": f"{summary.spread_m.mean:,.0f} m"})
    return pd.DataFrame(rows)


def markdown(table: pd.DataFrame, *, numeric: bool = True) -> str:
    """With `numeric`, all columns but the first are set flush right."""
    rule = ["---", *["---:" if numeric else "---"] * (table.shape[1] - 1)]
    return "\n".join(
        f"| {' | '.join(map(str, row))} |" for row in [table.columns, rule, *table.values]
    )

"""How the Tune payoffs page shows a finding, its headline figures and its tables."""

import re
from collections.abc import Iterable, Mapping

import streamlit as st

from geofence.analysis.tuning.study import Outcome
from geofence.present.sentences.tuning import COUNTS, PER, count, interval_text
from geofence.ui.widgets import plain
from geofence.wording import total

MEANINGS = {
    "hits": "Acts while the user really was inside the fence.",
    "false_acts": "Acts while the user was outside. Even Passive Wait makes some, on fixes within "
    "the position error of an edge.",
    "misses": "Visits that ended with no hit. One that lasts to the end of its trip is not a "
    "miss, so an exit fence misses only a user who comes back.",
}


def finding(sentence: str) -> None:
    st.markdown(f"**{plain(sentence)}**")


def outcome_metrics(outcome: Outcome, passive: Outcome | None, currency: str) -> None:
    """Hits, false acts, misses and money, beside what Passive Wait does if that is given."""
    with st.container(key="figures", horizontal=True, gap="medium"):
        for name, label in COUNTS.items():
            note = f"Passive Wait: {count(getattr(passive, name))}" if passive else None
            _metric(label, count(getattr(outcome, name)), note, f"{MEANINGS[name]} Counted {PER}.")
        if passive:
            _metric(
                "Gain over Passive Wait",
                total(outcome.gain.mean, currency, sign=True),
                interval_text(outcome.gain, currency),
                f"The extra value {PER}, with its 95% interval. Passive Wait is what "
                "most apps do: wait for a reported position at the fence, with no forecast.",
            )
        else:
            _metric("Value", total(outcome.value, currency), None, f"What it earns {PER}.")


def _metric(label: str, shown: str, note: str | None, meaning: str) -> None:
    st.metric(
        label,
        plain(shown),
        note and plain(note),
        delta_color="off",
        delta_arrow="off",
        help=meaning,
        width="content",
    )


def count_columns(outcome: Outcome) -> dict[str, str]:
    return {label: count(getattr(outcome, name)) for name, label in COUNTS.items()}


def table(rows: Iterable[Mapping[str, str]]) -> None:
    st.table(
        [{head: _cell(cell) for head, cell in row.items()} for row in rows],
        border="horizontal",
        hide_index=True,
    )


def _cell(text: str) -> str:
    """An interval after a figure is set small, and the style keeps it on one line."""
    if parts := re.fullmatch(r"(.+) (\(.+ to .+\))", text):
        return f"{plain(parts[1])} :small[:gray[{plain(parts[2])}]]"
    return plain(text)

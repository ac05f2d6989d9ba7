"""What every view of the Tune payoffs page works with: the study, its progress, and its text."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from threading import Lock
from time import monotonic
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache
from streamlit.delta_generator import DeltaGenerator

from geofence.methods import Method
from geofence.settings import Settings, forecasting_part
from geofence.tuning.fence_size import SizeStudy
from geofence.tuning.sample import draw_sample
from geofence.tuning.study import Outcome, Study, floor_for
from geofence.tuning.words import COUNTS, PER, count
from geofence.ui.cache import cache_for, session_cache
from geofence.ui.widgets import plain
from geofence.ui.workspace import Workspace

T = TypeVar("T")

QUIET_S = 0.25  # Quicker work shows no bar, which would only flicker.
# A study grows as it is used, so studies are bounded by number, and each bounds its own memory.
KEPT_STUDIES = 3
_public_studies: LRUCache[Hashable, Any] = LRUCache(KEPT_STUDIES)
_lock = Lock()

MEANINGS = {
    "hits": "Acts while the user really was inside the fence.",
    "false_acts": "Acts while the user was outside.",
    "misses": "Visits that ended with no hit.",
}


@dataclass
class Bench:
    """Lasts for one run of the page. `bar` is where progress shows."""

    workspace: Workspace
    bar: DeltaGenerator
    _shown_s: float = field(default_factory=monotonic)

    @property
    def settings(self) -> Settings:
        return self.workspace.settings

    @property
    def method(self) -> Method:
        return self.workspace.scenario.methods[0]

    @property
    def currency(self) -> str:
        return self.workspace.scenario.currency

    def progress(self, share: float, stage: str) -> None:
        """Each update is also a chance for a click to interrupt."""
        if monotonic() - self._shown_s > QUIET_S:
            self.bar.progress(share, f"{stage}…")
            self._shown_s = monotonic()

    def study(self, *also: Settings) -> Study:
        """The study that serves the present settings, and those in `also`."""
        dataset, fences = self.workspace.dataset, self.workspace.fences
        settings, floor = forecasting_part(self.settings), floor_for(self.settings, *also)

        def build() -> Study:
            self.bar.progress(0.0, "Finding the true visits…")
            sample = draw_sample(dataset.trips, fences, settings, floor)
            return Study(sample, settings, dataset.routes, floor)

        return self._kept((dataset.key, fences, settings, floor), build)

    def size_study(self, number: int) -> SizeStudy:
        study = self.study()
        key, kept = (study, number), st.session_state.get("size_study")
        if kept is None or kept[0] != key:
            self.bar.progress(0.0, "Resizing the fence…")
            kept = st.session_state.size_study = (
                key,
                SizeStudy(study, self.workspace.fences[number]),
            )
        return kept[1]

    def _kept(self, key: Hashable, build: Callable[[], T]) -> T:
        private = cache_for(self.workspace.dataset, self.workspace.fences) is session_cache()
        own = st.session_state.setdefault("studies", LRUCache(KEPT_STUDIES - 1))
        studies = own if private else _public_studies
        with _lock:
            found = studies.get(key)
        if found is None:
            built = build()
            with _lock:
                found = studies.setdefault(key, built)
        return found


def use_method(workspace: Workspace, method: Method) -> None:
    workspace.change(methods=(method, workspace.scenario.methods[1]))


def finding(sentence: str) -> None:
    st.markdown(f"**{plain(sentence)}**")


def count_metrics(outcome: Outcome, passive: Outcome | None) -> None:
    """Hits, false acts and misses, each beside what Passive Wait does."""
    for name, label in COUNTS.items():
        amount = getattr(outcome, name)
        note = f"Passive Wait: {count(getattr(passive, name))}" if passive else None
        metric(label, count(amount), note, f"{MEANINGS[name]} Counted {PER}.")


def metric(label: str, shown: str, note: str | None, meaning: str) -> None:
    st.metric(
        label,
        plain(shown),
        note and plain(note),
        delta_color="off",
        delta_arrow="off",
        help=meaning,
        width="content",
    )


def table(rows: Iterable[Mapping[str, str]]) -> None:
    st.table(
        [{head: plain(cell) for head, cell in row.items()} for row in rows],
        border="horizontal",
        hide_index=True,
    )

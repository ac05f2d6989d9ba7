"""What every view of the Tune payoffs page works with: the study and its progress."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from threading import Lock
from time import monotonic
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache
from streamlit.delta_generator import DeltaGenerator

from geofence.analysis.tuning.fence_size import SizeStudy
from geofence.analysis.tuning.recommend import Adviser
from geofence.analysis.tuning.sample import draw_sample
from geofence.analysis.tuning.study import Study, floor_for
from geofence.decision.methods import Method
from geofence.model.fences import Fence
from geofence.model.settings import Settings, forecasting_part
from geofence.project.workspace import Workspace
from geofence.ui.cache import cache_for, session_cache
from geofence.ui.widgets import Binding, remembered

T = TypeVar("T")

MORE_EFFORT = 4
QUIET_S = 0.25  # Quicker work shows no bar, which would only flicker.
# A study grows as it is used, so studies are bounded by number, and each bounds its own memory.
KEPT_STUDIES = 3
_public_studies: LRUCache[Hashable, Any] = LRUCache(KEPT_STUDIES)
_lock = Lock()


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
    def fences(self) -> tuple[Fence, ...]:
        return self.workspace.real_fences

    @property
    def method(self) -> Method:
        return self.workspace.scenario.methods[0]

    @property
    def currency(self) -> str:
        return self.workspace.scenario.currency

    @property
    def thorough(self) -> Binding[bool]:
        """Whether the user asked for a larger sample of these trips."""
        return remembered(f"more_trips_{self.workspace.dataset.key}", False)

    def progress(self, share: float, stage: str) -> None:
        """Each update is also a chance for a click to interrupt."""
        if monotonic() - self._shown_s > QUIET_S:
            self.bar.progress(share, f"{stage}…")
            self._shown_s = monotonic()

    def study(self, *also: Settings) -> Study:
        """The study that serves the present settings, and those in `also`."""
        dataset, fences = self.workspace.dataset, self.fences
        settings = forecasting_part(self.settings)
        floor = floor_for(self.settings, *also, fences=len(fences))
        effort = MORE_EFFORT if self.thorough.value else 1

        def build() -> Study:
            self.bar.progress(0.0, "Finding the true visits…")
            sample = draw_sample(dataset.trips, fences, settings, floor, effort)
            return Study(sample, settings, dataset.routes, floor)

        return self._kept((dataset.key, fences, settings, floor, effort), build)

    def size_study(self, number: int) -> SizeStudy:
        study, fence = self.study(), self.fences[number]
        return _latest("size_study", (study, number), lambda: SizeStudy(study, fence))

    def adviser(self) -> Adviser:
        study, settings = self.study(), replace(self.settings, threshold=None)
        return _latest("adviser", (study, settings), lambda: Adviser(study, settings))

    def _kept(self, key: Hashable, build: Callable[[], T]) -> T:
        private = cache_for(self.workspace.dataset, self.fences) is session_cache()
        own = st.session_state.setdefault("studies", LRUCache(KEPT_STUDIES - 1))
        studies = own if private else _public_studies
        with _lock:
            found = studies.get(key)
        if found is None:
            built = build()
            with _lock:
                found = studies.setdefault(key, built)
        return found


def _latest(name: str, key: Hashable, build: Callable[[], T]) -> T:
    """The session keeps one of each name."""
    if name not in st.session_state or st.session_state[name][0] != key:
        st.session_state[name] = key, build()
    return st.session_state[name][1]

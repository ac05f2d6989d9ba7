"""Some cases taken through the stages together: forecasts, curves, true visits and scores.

Each stage is cached on its own inputs, so a new matrix never refits a forecast.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from geofence.arrays import Array, slices
from geofence.decision.curves import Curves, Intervals, live_curves
from geofence.decision.firing import schedule, uncancelled
from geofence.decision.layouts import PER_CASE, Grid, Layout, LocalFences, check_memory
from geofence.decision.methods import Method
from geofence.decision.screening import in_whole_blocks
from geofence.errors import InputError
from geofence.evaluation.cache import CACHE
from geofence.evaluation.cases import Case
from geofence.evaluation.editing import Rows, after_edit
from geofence.evaluation.scoring import Score, score
from geofence.evaluation.visits import Visits, find_visits
from geofence.geometry.projection import Frame
from geofence.model.dataset import Handle
from geofence.model.fences import Fence, FenceIndex
from geofence.model.settings import Settings
from geofence.model.trips import Track, Tracks
from geofence.predictors import make_predictor
from geofence.predictors.base import Window, windows_at_once
from geofence.predictors.forecast import Forecasts
from geofence.predictors.routes import Routes

T = TypeVar("T")

CANDIDATES_AT_ONCE = 500_000  # Pairs of a forecast and a fence, which bounds memory.
SPREAD_SAMPLES = 8
# Once a lower floor is asked for, curves are kept down to one of these, ready for the next request.
FLOORS = (0.02, 0.002)


class Prediction(NamedTuple):
    """One predictor's curves above `floor`, and each case's mean standard deviation."""

    curves: Curves
    spread_m: Array
    floor: float


class Shelf(NamedTuple):
    """Where a batch keeps its stages. `key` stands for its cases and its settings."""

    owner: Handle
    key: Hashable


@dataclass(frozen=True, eq=False)
class Batch:
    """`fences` is an index, or the side of the grid's cells. Fences are numbered as in layouts.py.

    `for_display` also keeps the forecasts, and the curves that a newer fix cancels too early.
    """

    cases: Sequence[Case]
    settings: Settings
    fences: FenceIndex | float
    past: Routes | None = None
    shelf: Shelf | None = None
    for_display: bool = False

    @cached_property
    def layout(self) -> Layout:
        if isinstance(self.fences, FenceIndex):
            return LocalFences(self.fences, Frame.join([case.frame for case in self.cases]))
        scored_m = [case.track.xy_m[case.track.t_s >= case.scored_from_s] for case in self.cases]
        return Grid.around(scored_m, self.fences)

    @cached_property
    def visits(self) -> Visits:
        return self._visits("visits", [case.track for case in self.cases])

    @cached_property
    def crossed_by_line(self) -> Array:
        """The fences that straight lines between the fixes would set off."""
        return self._visits("lines", [case.fixes for case in self.cases]).fence

    @cached_property
    def windows(self) -> list[Window]:
        """One for each deciding fix of each case."""
        lookback_s = self.settings.lookback_s
        return self._kept("windows", lambda: [w for c in self.cases for w in c.windows(lookback_s)])

    @cached_property
    def intervals(self) -> Intervals:
        times_s = [case.fixes.t_s[case.deciding.start :] for case in self.cases]
        case = np.repeat(np.arange(len(times_s)), [len(case.deciding) for case in self.cases])
        fix_s, until_s = (np.concatenate([t_s[part] for t_s in times_s]) for part in np.s_[:-1, 1:])
        return Intervals(case, fix_s, until_s)

    def forecasts(self, predictor: str, steps_s: Array) -> Iterator[tuple[slice, Forecasts]]:
        """Some of `windows` at a time, and their forecasts."""
        model = make_predictor(predictor, self.settings, self.past)
        parts = list(slices(len(self.windows), windows_at_once(model, len(steps_s))))
        for part in parts:
            made = partial(model.forecast, self.windows[part], steps_s)
            is_kept = self.for_display and len(parts) == 1
            key = "forecasts", predictor, self._past_key, steps_s.tobytes()
            yield part, self._kept(key, made) if is_kept else made()

    def prediction(self, predictor: str, floor: float) -> Prediction:
        """It may also hold curves that stay under `floor`."""
        key = "prediction", predictor, self._past_key, self._fences_key
        found = self._predictions.get(predictor)
        if found is None and self.shelf:
            found = CACHE.peek(self.shelf.owner, (self.shelf.key, key))
        if found is None or found.floor > floor:
            lower = floor if found is None else next((f for f in FLOORS if f <= floor), floor)
            try:
                found = self._predict(predictor, lower)
            except InputError:  # There may be room for no more than was asked for.
                if lower == floor:
                    raise
                found = self._predict(predictor, floor)
            if self.shelf:
                CACHE.put(self.shelf.owner, (self.shelf.key, key), found)
        self._predictions[predictor] = found
        return found

    def curves(self, predictor: str, floor: float) -> Curves:
        """Those that pass `floor`, to be drawn."""

        def made(batch: Batch) -> Curves:
            return batch._predict(predictor, floor).curves

        name = "curves", predictor, self._past_key, floor
        return self._kept((name, self._fences_key), partial(self._by_fence, name, made))

    def score(self, method: Method, settings: Settings) -> Score:
        """`settings` may differ from the batch's in matrix, threshold and cool-down."""
        curves = self.prediction(method.predictor, method.deciding_payoff(settings).floor).curves
        attempts = uncancelled(curves, schedule(curves, method, settings))
        return score(attempts, self.visits, settings.cooldown_s)

    def _predict(self, predictor: str, floor: float) -> Prediction:
        steps_s, case = self.settings.steps_s, self.intervals.case
        moments = ((np.arange(SPREAD_SAMPLES) + 0.5) * len(steps_s) / SPREAD_SAMPLES).astype(int)
        armed = self.layout.armed(Tracks([each.fixes for each in self.cases]))
        parts, spread_m, held = [], np.zeros(len(case)), np.zeros(len(self.cases))
        at_once = int(CANDIDATES_AT_ONCE / max(self.layout.most_candidates(floor), 1))
        for part, forecasts in self.forecasts(predictor, in_whole_blocks(steps_s)):
            spread_m[part] = forecasts.spread_m(moments).mean(axis=1)
            for some in slices(len(forecasts), at_once):
                intervals = Intervals(*(column[part][some] for column in self.intervals))
                asked = self.layout, forecasts.some(some), intervals, armed, floor, len(steps_s)
                parts.append(live_curves(*asked, cancelled_too=self.for_display))
                held += np.bincount(parts[-1].fence // PER_CASE, minlength=len(held))
                check_memory(held.max() * len(steps_s))
        total_m, fixes = (np.bincount(case, each, len(self.cases)) for each in (spread_m, None))
        return Prediction(Curves.join(parts, len(steps_s)), total_m / np.maximum(fixes, 1), floor)

    def _visits(self, name: str, tracks: list[Track]) -> Visits:
        def found(batch: Batch) -> Visits:
            scored_from_s = np.array([case.scored_from_s for case in self.cases])
            return find_visits(batch.layout, Tracks(tracks)).since(scored_from_s)

        return self._kept((name, self._fences_key), partial(self._by_fence, name, found))

    def _by_fence(self, name: Hashable, compute: Callable[["Batch"], Rows]) -> Rows:
        """On display, only the fences that differ from last time are computed."""
        if not (self.for_display and self.shelf and isinstance(self.fences, FenceIndex)):
            return compute(self)

        def rows_for(fences: list[Fence]) -> Rows:
            return compute(replace(self, fences=FenceIndex(fences)))

        key, wanted = (self.shelf.key, "latest", name), self.fences.fences
        latest = CACHE.peek(self.shelf.owner, key)
        rows = after_edit(latest[0], latest[1], wanted, rows_for) if latest else compute(self)
        CACHE.put(self.shelf.owner, key, (rows, wanted))
        return rows

    def _kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        if self.shelf is None:
            return compute()
        return CACHE.get(self.shelf.owner, (self.shelf.key, key), compute)

    @cached_property
    def _predictions(self) -> dict[str, Prediction]:
        return {}

    @property
    def _fences_key(self) -> Hashable:
        return self.fences.key if isinstance(self.fences, FenceIndex) else self.fences

    @property
    def _past_key(self) -> Hashable:
        return self.past and self.past.key

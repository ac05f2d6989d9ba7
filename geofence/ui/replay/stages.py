"""A replay in stages, each cached on its own inputs.

So a payoff slider never refits a forecast, and moving one fence recomputes one fence.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import FenceIndex, LocalFences
from geofence.decision.methods import Method
from geofence.errors import InputError
from geofence.evaluation.cases import Case, Curves
from geofence.evaluation.replay import Replay, display_floor, distance_warning, forecast_all
from geofence.evaluation.visits import Visits
from geofence.io import fences_geojson
from geofence.model.fences import Fence
from geofence.model.settings import forecasting_part
from geofence.predictors.forecast import Forecast
from geofence.present.player.assets import packed
from geofence.present.player.backdrop import backdrop
from geofence.present.player.journey import Json, check_size, journey, outlines, routes_for
from geofence.present.player.story import story
from geofence.present.report import straight_lines
from geofence.project.saved.scenario import Scenario
from geofence.ui.cache import Cache

T = TypeVar("T", Curves, Visits)

KEPT_FORECAST_S = 50_000  # More seconds of mixtures would crowd the cache, so they are made anew.
MOST_CURVE_VALUES = 50_000_000


@dataclass(frozen=True)
class Stages:
    scenario: Scenario
    cache: Cache

    @cached_property
    def case(self) -> Case:
        case = self.cache.get(("case", self._key), self.scenario.case)
        check_size(case, self.scenario.settings)
        return case

    @cached_property
    def replays(self) -> list[Replay]:
        fences, settings = self.scenario.fences, self.scenario.settings
        visits = self._by_fence("visits", self.case.visits, Visits.join)
        return [
            Replay(self.case, fences, method, settings, self._curves(method), visits)
            for method in self.scenario.methods
        ]

    @property
    def crossed_by_line(self) -> Array:
        """The fences that straight lines between the fixes would set off."""
        return self._by_fence("lines", straight_lines(self.case).visits, Visits.join).fence

    @property
    def distance_warning(self) -> str | None:
        dataset, fences = self.scenario.dataset, self.scenario.fences
        if len(self.replays[0].visits.fence):
            return None
        return self.cache.get(
            ("distance", dataset.key, fences), lambda: distance_warning(dataset.trips, fences)
        )

    def backdrop(self) -> str:
        dataset, trip = self.scenario.dataset, self.scenario.trip
        key = "backdrop", dataset.key, None if dataset.simulated else trip.id
        return self.cache.get(key, lambda: packed(backdrop(dataset, trip)))

    def scene(self, currency: str | None, wanted: int) -> Json:
        fences, settings, get = self.scenario.fences, self.scenario.settings, self.cache.get
        return {
            "journey": get(("journey", self._key), lambda: packed(journey(self.case, settings))),
            "forecasts": [self._outlines(method.predictor) for method in self.scenario.methods],
            "fences": get(("geojson", fences), lambda: packed(fences_geojson(fences))),
            "story": packed(story(self.replays, currency, wanted)),
        }

    @cached_property
    def _key(self) -> Hashable:
        """All that the fixes and the forecasts depend on."""
        s = self.scenario
        return s.dataset.key, s.trip_id, s.piece, forecasting_part(s.settings)

    def _forecasts(self, predictor: str) -> Iterable[Forecast]:
        settings = self.scenario.settings
        routes = routes_for(self.scenario.dataset, predictor)

        def made() -> Iterable[Forecast]:
            return forecast_all([self.case], predictor, settings, routes)

        if len(self.case.fixes) * settings.cutoff_s > KEPT_FORECAST_S:
            return made()
        return self.cache.get(("forecasts", self._key, predictor), lambda: list(made()))

    def _outlines(self, predictor: str) -> str:
        return self.cache.get(
            ("outlines", self._key, predictor),
            lambda: packed(outlines(self.case, self._forecasts(predictor), self.scenario.settings)),
        )

    def _curves(self, method: Method) -> Curves:
        settings = self.scenario.settings
        floor, steps = display_floor(method, settings), len(settings.steps_s)
        every_value = len(self.scenario.fences) * len(self.case.fixes) * steps
        if floor < 0 and every_value > MOST_CURVE_VALUES:
            raise InputError(
                "This matrix fires every fence at every fix, which is too much to replay. "
                "Make a false act a cost, or use fewer fences."
            )
        return self._by_fence(
            ("curves", method.predictor, floor),
            lambda layout: self.case.curves(
                layout, self._forecasts(method.predictor), floor, steps
            ),
            lambda parts: Curves.join(parts, steps),
        )

    def _by_fence(
        self, what: Hashable, compute: Callable[[LocalFences], T], join: Callable[[list[T]], T]
    ) -> T:
        """Rows for all fences. Those that the previous result also had are copied from it."""
        fences = self.scenario.fences
        latest: list[Sequence[Fence]] = self.cache.get(("latest", self._key, what), lambda: [()])

        def rows_for(wanted: Sequence[Fence]) -> T:
            return compute(LocalFences(FenceIndex(wanted), self.case.frame))

        def updated() -> T:
            before: Sequence[Fence] = (
                latest[0] if (what, self._key, latest[0]) in self.cache else ()
            )
            new: list[Fence] = list(set(fences) - set(before))
            if len(new) == len(fences):
                return rows_for(fences)
            kept = self.cache.get((what, self._key, before), lambda: rows_for(before))
            added = rows_for(new) if new else join([])
            rows = join([kept, replace(added, fence=added.fence + len(before))])
            return _rearranged(rows, [*before, *new], fences)

        result = self.cache.get((what, self._key, fences), updated)
        latest[0] = fences
        return result


def _rearranged(rows: T, had: Sequence[Fence], wanted: Sequence[Fence]) -> T:
    """Rows that are ordered and numbered by the fences in `had`, for those in `wanted`."""
    number = {fence: n for n, fence in enumerate(had)}
    source = np.array([number[fence] for fence in wanted])
    starts, ends = np.searchsorted(rows.fence, [source, source + 1])
    taken = np.concatenate([np.arange(start, end) for start, end in zip(starts, ends, strict=True)])
    return replace(rows[taken], fence=np.repeat(np.arange(len(wanted)), ends - starts))

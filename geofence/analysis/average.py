"""The same replay on the other trips, so that a picked trip can be seen beside the average."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from geofence.decision.layouts import FenceIndex, LocalFences
from geofence.decision.methods import Method
from geofence.evaluation.cases import Case
from geofence.evaluation.replay import Replay, forecast_all, whole_trip
from geofence.evaluation.summary import Bootstrap, Estimate
from geofence.evaluation.thinning import stable_number
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.present.player.journey import routes_for
from geofence.wording import counted

BATCH_FORECAST_S = 100_000  # Summed over the fixes: about a second of work.
MOST_BATCHES = 30


@dataclass(frozen=True)
class Average:
    """Value per trip under `once`. `lead` is the first method's over the second's."""

    trips: int
    out_of: int
    means: list[float]
    lead: Estimate

    @property
    def scope(self) -> str:
        if self.trips == self.out_of:
            return "all " * (self.trips > 1) + counted(self.trips, "trip")
        return f"{self.trips:,} random trips of {self.out_of:,}"


def averages(
    dataset: Dataset, fences: Sequence[Fence], methods: Sequence[Method], settings: Settings
) -> Iterator[Average]:
    """Over ever more trips, in a fixed, random-looking order, until all or enough are done."""
    index, drivers = FenceIndex(fences), list[str]()
    values = np.empty((len(methods), 0))
    for cases in islice(_batches(dataset, settings), MOST_BATCHES):
        layouts = [LocalFences(index, case.frame) for case in cases]
        more = [_values(dataset, cases, layouts, method, settings) for method in methods]
        values = np.hstack([values, more])
        drivers += [case.trip.driver for case in cases]
        lead = Bootstrap(drivers)(values[0] - values[-1])
        yield Average(len(drivers), len(dataset.trips), values.mean(axis=1).tolist(), lead)


def _values(
    dataset: Dataset,
    cases: list[Case],
    layouts: list[LocalFences],
    method: Method,
    settings: Settings,
) -> list[float]:
    forecasts = forecast_all(
        cases, method.predictor, settings, routes_for(dataset, method.predictor)
    )
    floor, values = method.deciding_payoff(settings).floor, []
    for case, layout in zip(cases, layouts, strict=True):
        curves = case.curves(layout, forecasts, floor, len(settings.steps_s))
        replay = Replay(case, layout.index.fences, method, settings, curves, case.visits(layout))
        values.append(replay.value("once").sum())
    return values


def _batches(dataset: Dataset, settings: Settings) -> Iterator[list[Case]]:
    cases, cost_s = [], 0.0
    for trip in sorted(dataset.trips, key=lambda trip: stable_number(trip.id)):
        cases.append(whole_trip(trip, settings))
        cost_s += len(cases[-1].fixes) * max(settings.cutoff_s, 100)
        if cost_s > BATCH_FORECAST_S:
            yield cases
            cases, cost_s = [], 0.0
    if cases:
        yield cases

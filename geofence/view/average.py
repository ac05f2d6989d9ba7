"""The same replay on the other trips, so that a picked trip can be seen beside the average."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofence.cases import Case
from geofence.datasets.dataset import Dataset
from geofence.experiments.summary import Bootstrap, Estimate
from geofence.fences import Fence
from geofence.layouts import FenceIndex, Placed
from geofence.methods import Method
from geofence.replay import Replay, forecast_all, whole_trip
from geofence.settings import Settings
from geofence.thinning import stable_number
from geofence.wording import counted

FORECAST_S = 1_000_000  # Summed over all fixes. It keeps the wait to a few seconds.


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


def average(
    dataset: Dataset, fences: Sequence[Fence], methods: Sequence[Method], settings: Settings
) -> Average:
    cases, index = _sample(dataset, settings), FenceIndex(fences)
    layouts = [Placed(index, case.frame) for case in cases]
    visits = [case.visits(layout) for case, layout in zip(cases, layouts, strict=True)]
    values = np.zeros((len(methods), len(cases)))
    for row, method in enumerate(methods):
        routes = dataset.routes if method.predictor == "history" else None
        forecasts = forecast_all(cases, method.predictor, settings, routes)
        floor = method.deciding_payoff(settings).floor
        for n, case in enumerate(cases):
            curves = case.curves(layouts[n], forecasts, floor, len(settings.steps_s))
            replay = Replay(case, fences, method, settings, curves, visits[n])
            values[row, n] = replay.value("once").sum()
    lead = Bootstrap([case.trip.driver for case in cases])(values[0] - values[-1])
    return Average(len(cases), len(dataset.trips), values.mean(axis=1).tolist(), lead)


def _sample(dataset: Dataset, settings: Settings) -> list[Case]:
    """As many trips as can be afforded, in a fixed, random-looking order."""
    cases, cost_s = [], 0.0
    for trip in sorted(dataset.trips, key=lambda trip: stable_number(trip.id)):
        cases.append(whole_trip(trip, settings))
        cost_s += len(cases[-1].fixes) * max(settings.cutoff_s, 100)
        if cost_s > FORECAST_S:
            break
    return cases

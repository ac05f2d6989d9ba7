"""Forecasts from where past trips went next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from geofence.arrays import Array
from geofence.forecast import Forecast
from geofence.predictors.base import Window
from geofence.predictors.kalman import Kalman
from geofence.predictors.routes import Routes


@dataclass(frozen=True)
class History:
    kalman: Kalman
    routes: Routes

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        return self.kalman.forecast(windows, steps_s)

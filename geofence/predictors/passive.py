"""Passive Wait: the user stays at the latest fix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from geofence.arrays import Array
from geofence.predictors.base import Window
from geofence.predictors.forecast import Forecast


@dataclass(frozen=True)
class Passive:
    sigma_m: float

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        return (Forecast.standing(window.fixes.xy_m[-1], self.sigma_m) for window in windows)

"""Passive Wait: the user stays at the latest fix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from geofence.arrays import Array
from geofence.predictors.base import Window
from geofence.predictors.forecast import Forecasts


@dataclass(frozen=True)
class Passive:
    components: ClassVar[int] = 1
    sigma_m: float

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Forecasts:
        latest_m = np.array([window.fixes.xy_m[-1] for window in windows])
        return Forecasts.standing(latest_m, np.full(len(windows), self.sigma_m))

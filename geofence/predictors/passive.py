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
        shape = 2, len(windows), 1, 1
        std_m = np.full(shape, float(self.sigma_m))
        return Forecasts(latest_m, np.ones((len(windows), 1)), np.zeros(shape), std_m)

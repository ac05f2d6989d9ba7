"""A Kalman filter whose velocity fades with time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.forecast import Forecast
from geofence.predictors.base import Window

SPEED_M_S, MEMORY_S = 7.0, 80.0


def _motion(dt_s: Array) -> tuple[Array, Array]:
    kept = np.exp(-dt_s / MEMORY_S)
    lost = -np.expm1(-dt_s / MEMORY_S)
    move = np.array([[1 + 0 * kept, MEMORY_S * lost], [0 * kept, kept]])
    cross = MEMORY_S * lost**2
    position = MEMORY_S**2 * (2 * dt_s / MEMORY_S - 2 * lost - lost**2)
    return move, SPEED_M_S**2 * np.array([[position, cross], [cross, 1 - kept**2]])


@dataclass(frozen=True)
class Kalman:
    sigma_m: float

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        ahead, spread = _motion(np.asarray(steps_s, float))
        for fixes in (window.fixes for window in windows):
            state = np.array([fixes.xy_m[0], [0, 0]])
            cov = np.diag([self.sigma_m**2, SPEED_M_S**2])
            for dt_s, xy_m in zip(np.diff(fixes.t_s), fixes.xy_m[1:], strict=True):
                move, noise = _motion(dt_s)
                state, cov = move @ state, move @ cov @ move.T + noise
                gain = cov[:, :1] / (cov[0, 0] + self.sigma_m**2)
                state, cov = state + gain * (xy_m - state[0]), cov - gain * cov[0]
            variance = np.einsum("it,ij,jt->t", ahead[0], cov, ahead[0]) + spread[0, 0]
            std_m = np.repeat(np.sqrt(variance)[None, :, None], 2, axis=2)
            yield Forecast(np.ones(1), (ahead[0].T @ state)[None], std_m)

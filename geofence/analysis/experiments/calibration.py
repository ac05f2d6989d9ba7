"""Do the forecasts mean what they say? Coverage, reliability and the Brier score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from geofence.arrays import Array
from geofence.evaluation.cases import Case
from geofence.evaluation.fleet import CHUNK, Progress
from geofence.evaluation.protocols import Piece, Protocol, make_case
from geofence.model.settings import Settings
from geofence.predictors import make_predictor
from geofence.predictors.forecast import Forecast
from geofence.predictors.routes import Routes

HORIZONS_S = np.array([15.0, 30.0, 60.0, 90.0, 120.0, 180.0])
LEVELS = (0.5, 0.95)
BIN_EDGES = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
# The cells that are judged lie this far around the latest fix, whatever the predictor says.
JUDGED_M, MOST_JUDGED_CELLS = 3000.0, 30
PROBES = 256


@dataclass(frozen=True, eq=False)
class Calibration:
    """Three tables, each with a `predictor` column.

    `coverage` (horizon_s, level, share, count): the share of true positions in the forecast's
    smallest region of that probability. `reliability` (predicted, observed, count): p_R of grid
    cells in bins, and how often the user was inside. `brier` (brier): the mean squared error of
    p_R, over the same cells and moments for every predictor.
    """

    coverage: pd.DataFrame
    reliability: pd.DataFrame
    brier: pd.DataFrame


class _Tally:
    """One predictor's running sums, so that memory does not grow with the trips."""

    def __init__(self) -> None:
        self.moments = np.zeros(len(HORIZONS_S), dtype=int)
        self.covered = np.zeros((len(LEVELS), len(HORIZONS_S)))
        self.cells, self.predicted, self.observed = np.zeros((3, len(BIN_EDGES) + 1))
        self.squared_error = 0.0

    def add(self, forecast: Forecast, fix_m: Array, true_m: Array, cell_m: float) -> None:
        """`true_m` holds the position at each horizon that the trip lasted to."""
        horizons = np.arange(len(true_m))
        forecast = forecast.at(horizons)
        self.moments[horizons] += 1
        self.covered[:, horizons] += region_level(forecast, true_m) <= np.c_[list(LEVELS)]
        p, inside = _cells_around(forecast, fix_m, true_m, cell_m)
        bins = np.searchsorted(BIN_EDGES, p)
        for total, amounts in ((self.cells, None), (self.predicted, p), (self.observed, inside)):
            total += np.bincount(bins, amounts, len(total))
        self.squared_error += float(((p - inside) ** 2).sum())


def calibrate(
    pieces: Sequence[Piece],
    predictors: Sequence[str],
    settings: Settings,
    protocol: Protocol,
    routes: Routes | None,
    progress: Progress | None = None,
) -> Calibration:
    """Judge the forecast made at every deciding fix, whether or not a newer fix replaced it."""
    tallies = {name: _Tally() for name in predictors}
    for first in range(0, len(pieces), CHUNK):
        chunk = pieces[first : first + CHUNK]
        cases = [
            make_case(p, settings, repeat) for p in chunk for repeat in range(protocol.repeats)
        ]
        windows = [window for case in cases for window in case.windows(settings.lookback_s)]
        truths = [_true_positions(case, index) for case in cases for index in case.deciding]
        for name, tally in tallies.items():
            forecasts = make_predictor(name, settings, routes).forecast(windows, HORIZONS_S)
            for window, forecast, true_m in zip(windows, forecasts, truths, strict=True):
                if len(true_m):
                    tally.add(forecast, window.fixes.xy_m[-1], true_m, protocol.cell_m)
        if progress:
            progress((first + len(chunk)) / len(pieces))
    return _tables(tallies)


def region_level(forecast: Forecast, xy_m: Array) -> Array:
    """The probability of the smallest region that holds each point (T, 2). Shape (T,).

    That is the mass wherever the density is higher. One Gaussian has a closed form; a mixture is
    probed at fixed points, which is right to about 0.02.
    """
    if len(forecast.weights) == 1:
        z = (xy_m - forecast.means_m[0]) / forecast.std_m[0]
        return -np.expm1(-0.5 * (z**2).sum(axis=1))
    ranks = np.arange(PROBES) + 0.5
    component = np.searchsorted(forecast.weights.cumsum(), ranks / PROBES)
    # Steps of the plastic number's powers fill the unit square evenly.
    normal = ndtri(ranks[:, None] * [0.7548776662466927, 0.5698402909980532] % 1)
    probes_m = forecast.means_m[component] + normal[:, None] * forecast.std_m[component]
    return (forecast.density(probes_m) > forecast.density(xy_m)).mean(axis=0)


def _true_positions(case: Case, fix: int) -> Array:
    t_s = case.fixes.t_s[fix] + HORIZONS_S
    return case.track.at(t_s[t_s <= case.track.t_s[-1]])


def _cells_around(
    forecast: Forecast, fix_m: Array, true_m: Array, cell_m: float
) -> tuple[Array, Array]:
    """For every judged cell at every moment: p_R, and whether the user was inside."""
    each_way = min(int(np.ceil(JUDGED_M / cell_m)), MOST_JUDGED_CELLS)
    lines = np.floor(fix_m / cell_m + 0.5) + np.arange(-each_way, each_way + 2)[:, None] - 0.5
    lines_m = cell_m * lines[:, None]
    strips = np.diff(ndtr((lines_m[:, None] - forecast.means_m) / forecast.std_m), axis=0)
    p = np.einsum("k,ckt,rkt->crt", forecast.weights, strips[..., 0], strips[..., 1])
    within = (lines_m[:-1] <= true_m) & (true_m < lines_m[1:])
    return p.ravel(), (within[:, None, :, 0] & within[None, :, :, 1]).ravel()


def _tables(tallies: dict[str, _Tally]) -> Calibration:
    coverage = [
        (name, horizon_s, level, covered / count, count)
        for name, tally in tallies.items()
        for level, row in zip(LEVELS, tally.covered, strict=True)
        for horizon_s, covered, count in zip(HORIZONS_S, row, tally.moments, strict=True)
        if count
    ]
    reliability = [
        (name, predicted / count, observed / count, int(count))
        for name, t in tallies.items()
        for predicted, observed, count in zip(t.predicted, t.observed, t.cells, strict=True)
        if count
    ]
    brier = [
        (name, t.squared_error / t.cells.sum()) for name, t in tallies.items() if t.cells.any()
    ]
    return Calibration(
        pd.DataFrame(coverage, columns=["predictor", "horizon_s", "level", "share", "count"]),
        pd.DataFrame(reliability, columns=["predictor", "predicted", "observed", "count"]),
        pd.DataFrame(brier, columns=["predictor", "brier"]),
    )

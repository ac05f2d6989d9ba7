"""Fleet evaluation: against a plain baseline, across predictors, and as trips and workers grow."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import (
    ANN_ARBOR,
    PORTO,
    Row,
    Work,
    at_least,
    at_most,
    data_folder,
    observed,
    print_table,
    seconds,
)
from geofence.decision.layouts import Grid
from geofence.decision.methods import HISTORY, KALMAN, PAPER, PAPERS_THREE, Method
from geofence.evaluation.runner import Job
from geofence.evaluation.runner import evaluate
from geofence.evaluation.batch import Outlook
from geofence.evaluation.batch import Truth
from geofence.evaluation.sampling import Piece
from geofence.evaluation.protocols import Protocol
from geofence.evaluation.protocols import make_case
from geofence.evaluation.protocols import select
from geofence.evaluation.workers import Processes
from geofence.io import read_trips
from geofence.model.payoff import PRESETS
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors.forecast import Forecast
from geofence.predictors.gp import GaussianProcess
from geofence.predictors.routes import Routes
from tests.engine.oracles import score_every_cell, sklearn_forecast

DEFAULTS = Settings()
ONE_THINNING = Fleet(repeats=1)
THREE = Job(PAPERS_THREE, DEFAULTS, ONE_THINNING)


def plain_evaluation(pieces: Sequence[Piece]) -> None:
    """The paper's three methods with scikit-learn's GP, and all cells in one array."""
    steps_s = DEFAULTS.steps_s
    gps = [GaussianProcess(DEFAULTS.sigma_m, DEFAULTS.kernel, trend) for trend in (False, True)]
    for piece in pieces:
        case = Fleet().case(piece, DEFAULTS)
        grid = Grid.around(case.track.xy_m[case.track.t_s >= case.scored_from_s], 1000)
        recent = [window.fixes for window in case.windows(DEFAULTS.lookback_s)]
        passive = [Forecast.standing(fixes.xy_m[-1], DEFAULTS.sigma_m) for fixes in recent]
        fitted = [[sklearn_forecast(gp, fixes, steps_s) for fixes in recent] for gp in gps]
        for forecasts in (passive, *fitted):
            score_every_cell(case, grid, forecasts, DEFAULTS.payoff)


def baseline(pieces: Sequence[Piece]) -> Iterator[Row]:
    few = pieces[:20]
    plain_s, ours_s = seconds(lambda: plain_evaluation(few), lambda: evaluate(few, THREE), rounds=2)
    what = "The paper's three methods on 20 Porto trips, against scikit-learn's GP and every cell"
    yield at_least(what, 30, plain_s / ours_s)


def new_matrix(pieces: Sequence[Piece]) -> Iterator[Row]:
    alert = replace(DEFAULTS, payoff=PRESETS["alert-zone"])
    outlooks: dict[Method, Outlook] = {}

    def first_run() -> None:
        truth = Truth.of([Fleet().case(p, DEFAULTS) for p in pieces], None, ONE_THINNING.cell_m)
        for method in PAPERS_THREE:
            outlook = Outlook.of(truth, method.predictor, DEFAULTS, None, alert.payoff.floor)
            outlook.tally(method, DEFAULTS)
            outlooks[method] = outlook

    def rescore() -> None:
        for method, outlook in outlooks.items():
            outlook.tally(method, alert)

    first_s, again_s = seconds(first_run, rescore, rounds=2)
    yield observed(
        f"The three methods on all {len(pieces)} Porto trips, one thinning", first_s, " s"
    )
    yield at_most("Scoring a new matrix, against that first run", 0.1, again_s / first_s)


def predictors(trips: Sequence[Trip], pieces: Sequence[Piece]) -> Iterator[Row]:
    def run(method: Method) -> Work:
        return lambda: evaluate(pieces, Job([method], DEFAULTS, ONE_THINNING, routes=Routes(trips)))

    gp_s, kalman_s, history_s = seconds(run(PAPER), run(KALMAN), run(HISTORY), rounds=2)
    yield at_most(f"`{KALMAN}` on Porto, against `gp-mean`", 1, kalman_s / gp_s)
    yield at_most(f"`{HISTORY}`, building its index too, against `gp-mean`", 5, history_s / gp_s)


def time_and_memory(path: Path) -> tuple[float, float]:
    """The time for ten copies of each trip over that for one, and the peak memory in MB."""
    trips = [piece.trip for piece in ONE_THINNING.select(read_trips(path)).pieces]
    copies = [replace(trip, id=f"{trip.id}/{copy}") for copy in range(10) for trip in trips]

    def run(some: Sequence[Trip]) -> Work:
        return lambda: evaluate(ONE_THINNING.select(some).pieces, THREE)

    before_s, tenfold_s, after_s = seconds(run(trips), run(copies), run(trips), rounds=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 2 * tenfold_s / (before_s + after_s), peak / (1e6 if sys.platform == "darwin" else 1e3)


def scaling(path: Path) -> Iterator[Row]:
    # A process of its own, so that the peak memory is this run's alone.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        ratio, peak_mb = pool.submit(time_and_memory, path).result()
    yield at_most("Ten times Porto's trips, against Porto's", 11, ratio)
    yield at_most("Peak memory of that run", 1000, peak_mb, " MB")


def workers(path: Path) -> Iterator[Row]:
    pieces = ONE_THINNING.select(read_trips(path)).pieces
    one_s, two_s = seconds(
        lambda: evaluate(pieces, THREE),
        lambda: evaluate(pieces, THREE, Processes(2)),
        rounds=1,
        clock=time.perf_counter,
    )
    yield at_least(
        "Two workers on Ann Arbor, against one (needs two idle cores)", 1.6, one_s / two_s
    )


def rows(folder: Path) -> Iterator[Row]:
    yield from scaling(folder / PORTO)
    trips = read_trips(folder / PORTO)
    pieces = ONE_THINNING.select(trips).pieces
    yield from baseline(pieces)
    yield from new_matrix(pieces)
    yield from predictors(trips, pieces)
    yield from workers(folder / ANN_ARBOR)


if __name__ == "__main__":
    print_table(rows(data_folder(__doc__)))

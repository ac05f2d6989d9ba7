"""Every run that the results page needs, for one set of trips."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from tqdm import tqdm

from geofence.analysis.experiments.arrivals import Arrivals, arrival_statistics
from geofence.analysis.experiments.calibration import Calibration, calibrate
from geofence.analysis.experiments.sweeps import PAPER_VARIABLES, VARIABLES, Point, job_at
from geofence.decision.methods import ALL_METHODS, HISTORY, KALMAN, PAPER, PAPERS_THREE
from geofence.evaluation.runner import Evaluation
from geofence.evaluation.runner import Job
from geofence.evaluation.runner import evaluate
from geofence.evaluation.protocols import Protocol
from geofence.evaluation.sampling import Selection
from geofence.evaluation.sampling import is_tuning_driver
from geofence.evaluation.protocols import sample
from geofence.evaluation.protocols import select
from geofence.evaluation.workers import Processes
from geofence.io import read_trips
from geofence.model.payoff import PRESETS
from geofence.model.settings import Settings
from geofence.predictors import PREDICTORS
from geofence.predictors.routes import Routes

SWEEP_TRIPS = 360
POINTS: list[Point] = [
    ("rate", 0.04),
    ("cell", 200),
    *((name, value) for name in PAPER_VARIABLES for value in VARIABLES[name].values),
]


@dataclass(frozen=True)
class Measured:
    name: str
    selection: Selection
    full: Evaluation
    sweeps: dict[Point, Evaluation]
    calibration: Calibration
    arrivals: Arrivals

    @property
    def held_out(self) -> Evaluation:
        return self.full.only([not is_tuning_driver(piece.trip) for piece in self.full.pieces])


def measure_unseen(path: Path) -> Evaluation:
    """A set that nothing was fitted on. It has buses, so slower trips count too."""
    trips, protocol = read_trips(path), Fleet(min_speed_m_per_s=2)
    methods = PAPER, KALMAN, HISTORY
    job = Job(methods, Settings(), protocol, None, Routes(trips), tuple(PRESETS.values()))
    return evaluate(protocol.select(trips).pieces, job)


def measure(name: str, path: Path) -> Measured:
    trips, runner = read_trips(path), Processes(os.cpu_count() or 1)
    selection = Fleet().select(trips)
    job = Job(ALL_METHODS, Settings(), Fleet(), None, Routes(trips), tuple(PRESETS.values()))
    full = evaluate(selection.pieces, job, runner)

    swept = replace(job, methods=(*PAPERS_THREE, KALMAN), protocol=Fleet(repeats=1), routes=None)
    some, runs, sweeps = sample(selection.pieces, SWEEP_TRIPS), {}, {}
    for point in tqdm(POINTS, name, disable=None):
        varied = job_at(swept, point)
        key = varied.settings, varied.protocol  # The defaults are a point of every sweep.
        if key not in runs:
            runs[key] = evaluate(some, varied, runner)
        sweeps[point] = runs[key]

    unseen = [piece for piece in selection.pieces if not is_tuning_driver(piece.trip)]
    calibration = calibrate(unseen, list(PREDICTORS), job.settings, job.protocol, job.routes)
    return Measured(name, selection, full, sweeps, calibration, arrival_statistics(trips))

"""The fit's gradient against finite differences, its progress, and its choice of drivers."""

from dataclasses import replace

import numpy as np
import pytest
from autograd import grad

from geofence.evaluation.batch import Batch
from geofence.evaluation.sampling import is_tuning_driver
from geofence.model.settings import Settings
from geofence.predictors import history, kalman
from geofence.predictors.routes import Routes
from tests.engine.world import TRIPS, winding_trip
from training.examples import DAYS, GRID, batches_of
from training.expectations import CANDIDATES, RefittedBatch, earnings
from training.fit import fit
from training.likelihood import HistoryProblem, KalmanProblem, log_likelihood
from training.sets import TrainingSet


@pytest.fixture(scope="module")
def examples():
    return next(batches_of(TrainingSet.simulated(TRIPS), GRID, 100))


@pytest.fixture(scope="module", params=["kalman", "history"])
def problem(request, examples):
    if request.param == "kalman":
        return KalmanProblem(examples)
    # Were their paces alike, the passes' weights would not move the crowd's guess.
    past = [replace(t, time_s=t.time_s * (0.6 + n / 12)) for n, t in enumerate(TRIPS)]
    return HistoryProblem(examples, Routes(past).roads, kalman.FITTED)


@pytest.fixture(scope="module")
def targets(examples):
    return examples.targets(np.random.default_rng(0))


def test_only_tuning_drivers_are_fitted_on():
    trips = [winding_trip(seed, user=f"driver {seed}") for seed in range(12)]
    chosen = TrainingSet.of_tuning_drivers(trips)
    assert 0 < len(chosen.pieces) == len(chosen.routes.trips) < len(trips)
    assert all(map(is_tuning_driver, [*chosen.routes.trips, *(p.trip for p in chosen.pieces)]))


def test_the_gradient_is_the_likelihoods_slope(problem, targets):
    predictor = kalman if isinstance(problem, KalmanProblem) else history
    random, layers = np.random.default_rng(0), predictor.FITTED.layers
    for number, slope in enumerate(grad(log_likelihood)(layers, problem, targets)):
        # A much smaller move is lost in single precision, and a larger one rounds roads' corners.
        for move in random.normal(0, 1e-4, (3, *slope.shape)):
            up, down = (
                log_likelihood([*layers[:number], moved, *layers[number + 1 :]], problem, targets)
                for moved in (layers[number] + move, layers[number] - move)
            )
            typical = np.linalg.norm(slope * move)
            assert (up - down) / 2 == pytest.approx((slope * move).sum(), abs=0.01 * typical)


def test_training_raises_the_likelihood(problem, targets):
    before, after = (log_likelihood(fit([problem], n).layers, problem, targets) for n in (0, 60))
    assert after > before + 0.05 * targets.lasted.sum()


def test_the_fit_is_seeded(problem):
    first, second = (fit([problem], steps=3).layers for _ in range(2))
    assert all(map(np.array_equal, first, second))


def test_windows_that_no_trip_passed_teach_history_nothing(examples, targets):
    far_behind = [winding_trip(0, id="elsewhere")[:4]]
    problem = HistoryProblem(examples, Routes(far_behind).roads, kalman.FITTED)
    assert not len(problem.features)
    slopes = grad(log_likelihood)(history.FITTED.layers, problem, targets)
    assert not any(slope.any() for slope in slopes)


def test_expectations_are_judged_with_the_refitted_network(examples):
    asked = TrainingSet.simulated(TRIPS).cases(Settings(), 6), Settings(), 1000.0
    shipped, same, untrained = (
        earnings(batch, CANDIDATES[0])
        for batch in (
            Batch(*asked),
            RefittedBatch(*asked, network=kalman.FITTED),
            RefittedBatch(*asked, network=fit([KalmanProblem(examples)], steps=0)),
        )
    )
    assert shipped == same != untrained


def test_every_kind_of_phone_gives_windows_with_the_truth_after_them():
    found = list(batches_of(TrainingSet.simulated(TRIPS), DAYS, 100))
    assert len(found) >= len(DAYS)
    for each in found:
        assert len(each.windows) == len(each.true_m) and np.isfinite(each.true_m).all()
    assert np.mean([each.lasted[:, 0].mean() for each in found]) > 0.8

"""The fit's gradient against finite differences, and its choice of drivers."""

import numpy as np
import pytest

from benchmarks.fitting.examples import examples
from benchmarks.fitting.fleets import Fleet
from benchmarks.fitting.mixtures import Manoeuvres
from benchmarks.fitting.training import log_likelihood, train
from geofence.evaluation.sampling import is_tuning_driver
from geofence.predictors.network import Network
from tests.engine.world import TRIPS, winding_trip


@pytest.fixture(scope="module")
def problem():
    return Manoeuvres(next(examples(Fleet.simulated(TRIPS), 100)))


def test_only_tuning_drivers_are_fitted_on():
    trips = [winding_trip(seed, user=f"driver {seed}") for seed in range(12)]
    fleet = Fleet.of_tuning_drivers(trips)
    assert 0 < len(fleet.routes.trips) < len(trips)
    assert all(map(is_tuning_driver, [*fleet.routes.trips, *(p.trip for p in fleet.pieces)]))


def test_the_gradient_is_the_likelihoods_slope(problem):
    random, network = np.random.default_rng(0), train([problem], steps=1)
    targets = problem.batch.targets(random)
    here, slopes = log_likelihood(problem, network, targets)
    for number, slope in enumerate(slopes):
        move, layers = random.normal(0, 1e-7, slope.shape), list(network.layers)
        layers[number] = layers[number] + move
        there, _ = log_likelihood(problem, Network(layers), targets)
        assert there - here == pytest.approx(
            (slope * move).sum(), abs=1e-3 * np.abs(slope * move).sum()
        )


def test_training_raises_the_likelihood(problem):
    targets = problem.batch.targets(np.random.default_rng(0))
    before, after = (log_likelihood(problem, train([problem], n), targets)[0] for n in (1, 60))
    assert after > before + 0.1 * targets.lasted.sum()

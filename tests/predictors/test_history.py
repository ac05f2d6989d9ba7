"""Forecasts from past trips: they follow roads, and never learn from the trip being scored."""

import pickle

import numpy as np
import pytest

from geofence.decision.methods import HISTORY
from geofence.decision.methods import KALMAN as KALMAN_METHOD
from geofence.evaluation.runner import evaluate
from geofence.predictors.history import History
from geofence.predictors.kalman import Kalman
from geofence.predictors.routes import Routes
from tests.builders import drive_east, evaluation_of, make_trip
from tests.predictors.windows import STEPS_S, assert_same, eastwards, forecast, peak_in, window

KALMAN = Kalman(3.0)
NORTH, SOUTH = np.array([[200, 300], [800, 3000]]), np.array([[200, -3000], [800, -300]])


def turning(name, way=1, speed=10, user=None):
    """East through HOME, and then north (1) or south (−1) at a corner 500 m on."""
    along_m = np.arange(-3000, 4000, 50)
    points = np.c_[along_m / speed, np.minimum(along_m, 500), way * np.maximum(along_m - 500, 0)]
    return make_trip(points, id=name, user=user or name)


def from_trips(trips, one):
    return forecast(History(KALMAN, Routes(trips)), one)


NORTHBOUND = [turning(f"north {n}") for n in range(6)]


def test_it_takes_the_corner_that_others_took():
    ahead = from_trips(NORTHBOUND, eastwards(10))
    assert ahead.weights.sum() == pytest.approx(1)
    assert peak_in(ahead, NORTH) > 0.6
    assert peak_in(forecast(KALMAN, eastwards(10)), NORTH) < 0.2


def test_it_branches_where_others_did():
    ahead = from_trips([*NORTHBOUND, *(turning(f"south {n}", -1) for n in range(3))], eastwards(10))
    assert peak_in(ahead, NORTH) > peak_in(ahead, SOUTH) > 0.2


def test_it_follows_a_motorway_at_its_speed():
    ahead = from_trips([turning(f"fast {n}", speed=30) for n in range(6)], eastwards(30))
    assert peak_in(ahead.at(np.array([60])), np.array([[200, 800], [800, 1800]])) > 0.5


def test_it_prefers_trips_that_came_the_same_way():
    along_m = np.arange(-3000, 4000, 50)
    east_m = np.clip(along_m, -200, 500)
    from_north = np.c_[along_m / 10, east_m, east_m - along_m]
    others = [make_trip(from_north, id=f"other {n}", user=f"other {n}") for n in range(6)]
    ahead = from_trips([*NORTHBOUND, *others], eastwards(10))
    assert peak_in(ahead, NORTH) > 3 * peak_in(ahead, SOUTH)


@pytest.mark.parametrize(
    "own", [turning("mine", -1, user="someone"), turning("yesterday", -1, user="me")]
)
def test_neither_the_scored_trip_nor_its_driver_leaks_in(own):
    mine, strangers = eastwards(10, trip_id="mine", user="me"), eastwards(10)
    assert_same(from_trips([own], mine), forecast(KALMAN, mine))
    assert_same(from_trips([own, *NORTHBOUND], mine), from_trips(NORTHBOUND, mine), within=0.01)
    assert peak_in(from_trips([own], strangers), SOUTH) > 0.3


def test_trips_of_unknown_drivers_are_not_one_drivers():
    unknown = drive_east(id="theirs")
    assert len(from_trips([unknown], eastwards(10, 3000, trip_id="mine")).weights) > 4


def test_a_fleet_of_one_driver_scores_as_kalman():
    trips = [drive_east(id=f"day {n}", user="me") for n in range(3)]
    run = evaluate(evaluation_of(trips, [HISTORY, KALMAN_METHOD]))
    assert run.of(HISTORY).tolist() == run.of(KALMAN_METHOD).tolist()


@pytest.mark.parametrize("trips", [NORTHBOUND, [], [make_trip([(0, 0, 0)])]])
def test_far_from_any_history_it_is_kalman(trips):
    far = eastwards(10, here_m=50_000)
    assert_same(from_trips(trips, far), forecast(KALMAN, far))


@pytest.mark.parametrize("speed", [0, 1.3])
def test_someone_on_foot_is_not_carried_off_by_the_traffic(speed):
    assert peak_in(from_trips(NORTHBOUND, eastwards(speed)), NORTH) < 0.05


def test_order_batching_and_pickling_change_nothing():
    trips = [turning(f"trip {n}", (-1) ** n, speed=8 + n / 5) for n in range(30)]
    windows = [eastwards(10), window([(0, 0, 0)]), eastwards(9, 90_000), eastwards(12, 300)]
    copied = pickle.loads(pickle.dumps(Routes(trips[::-1])))
    for one, other in zip(windows, History(KALMAN, copied).forecast(windows, STEPS_S), strict=True):
        assert_same(other, from_trips(trips, one), within=0.01)

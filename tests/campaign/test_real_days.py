"""On real phones' days, forecasting must not do harm, and exits must be right."""

import pytest

from benchmarks.results.campaigns import on_phone_days
from benchmarks.results.places import stays_and_passes
from geofence.evaluation.people import People
from geofence.evaluation.runner import Runner
from geofence.io import read_trips
from geofence.model.fences import TRIGGERS
from geofence.model.settings import PHONES
from tests.builders import dataset_of
from tests.needs import shared_data

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def days():
    trips = tuple(read_trips(shared_data("phone_days.csv.gz")))
    return dataset_of(trips), stays_and_passes(trips)


@pytest.mark.parametrize("trigger", TRIGGERS)
@pytest.mark.parametrize("place", ["stay", "pass"])
def test_neither_kalman_nor_the_recommendation_is_clearly_behind(days, place, trigger):
    dataset, fences = days
    for phone in PHONES:
        for figures in on_phone_days(dataset, fences[place], trigger, phone, Runner(), People()):
            assert figures.visits > 15 and figures.gain.sign >= 0, phone
            assert trigger != "exit" or figures.right >= 0.85, phone

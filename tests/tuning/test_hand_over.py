"""The downloaded recommendation does what was reported, wherever it is run."""

import json

import numpy as np
import pytest

from geofence import Activator, read_settings
from geofence.analysis.tuning.recommend import recommend
from geofence.cli import main
from geofence.evaluation.protocols import whole_trip
from geofence.evaluation.runner import Runner
from geofence.evaluation.sampling import is_tuning_driver
from geofence.io import fences_geojson, trips_csv
from geofence.project.saved.settings_file import dump_settings
from tests.tuning.fleets import SHOP, straight, studied

TRIPS = straight()
CHECKED = [trip for trip in TRIPS if not is_tuning_driver(trip)]


@pytest.fixture(scope="module")
def choice():
    return recommend(studied(TRIPS), Runner()).choice


@pytest.fixture
def download(choice, tmp_path):
    path = tmp_path / "geofence-settings.json"
    path.write_text(dump_settings(choice.settings, choice.method))
    return path


def test_the_command_line_makes_the_reported_hits(choice, download, capsys, monkeypatch):
    monkeypatch.chdir(download.parent)
    download.with_name("trips.csv").write_text(trips_csv(TRIPS))
    download.with_name("shop.geojson").write_text(json.dumps(fences_geojson([SHOP])))
    inputs = ["trips.csv", "--fences", "shop.geojson", "--settings", download.name, "--json"]
    assert main(["replay", *inputs]) == 0
    hits = {
        result["trip"]: sum(act["inside"] for act in result["acts"])
        for result in json.loads(capsys.readouterr().out)["results"]
        if result["method"] == str(choice.method)
    }
    assert 1000 * np.mean([hits[trip.id] for trip in CHECKED]) == pytest.approx(choice.outcome.hits)
    assert main(["evaluate", *inputs]) == 0
    assert str(choice.method) in capsys.readouterr().out


def test_an_activator_makes_the_reported_hits(choice, download):
    hits = 0
    for trip in CHECKED:
        activator = Activator([SHOP], *read_settings(download), history=TRIPS, user=trip.user)
        case = whole_trip(trip, choice.settings)
        fixes = zip(case.fixes.t_s, case.frame.to_lonlat(case.fixes.xy_m), strict=True)
        acts = [act for t_s, place in fixes for act in activator.update(t_s, *place)]
        hits += sum(400.5 <= act.time_s <= 420.5 for act in acts)  # While in the shop.
    assert 0 < 1000 * hits / len(CHECKED) == pytest.approx(choice.outcome.hits)

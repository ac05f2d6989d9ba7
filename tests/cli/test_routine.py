"""`routine` on the command line."""

from pathlib import Path

import pytest

from geofence.io import trips_csv
from tests.predictors.test_routine import drive


@pytest.fixture(autouse=True)
def _days(geofence):
    Path("days.csv").write_text(trips_csv([drive(day) for day in range(4)]))


def test_evaluate_warns_of_trips_with_nothing_to_learn_from(geofence):
    done = geofence("evaluate days.csv --method routine --method history --own-trips sparse")
    assert "warning: “Own routine” has nothing to learn from for 1 of 4 trips" in done.err
    assert "warning: “Past trips” has nothing to learn from for 4 of 4 trips" in done.err


def test_sweep_shows_the_gain_against_days(geofence):
    rows = geofence("sweep days.csv --method routine:lookahead --vary days=0,7 --json").json
    none, week = (row["gain"] for row in rows["results"] if row["scoring"] == "once")
    assert week > none


def test_one_replayed_trip_learns_from_the_others_in_its_file(geofence):
    Path("two.csv").write_text(trips_csv([drive(0), drive(1)]).replace("me 1 0.0", "last"))
    line = "replay two.csv --fences fences.geojson --method routine --trip last"
    assert geofence(line).code == 0 and "warning" not in geofence(line).err
    assert "nothing to learn from for this trip" in geofence(f"{line} --own-days 0").err


def test_options_of_routine_are_not_silently_ignored(geofence):
    assert (
        "change nothing without --method routine" in geofence("evaluate days.csv --own-days 3").err
    )
    assert "change nothing" not in geofence("evaluate days.csv --own-days 3 --method routine").err
    refused = geofence("sweep days.csv --vary days=0,7")
    assert refused.code != 0 and "needs --method routine" in refused.err

import json
from pathlib import Path

import pytest

from geofence.decision.methods import KALMAN
from geofence.io import fences_geojson
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.project.saved.settings_file import dump_settings
from tests.builders import box

REPLAY = "replay trips.csv --fences fences.geojson"
SQUARE = [[[9.999, 49.999], [10.001, 49.999], [10.001, 50.001], [9.999, 50.001], [9.999, 49.999]]]


def test_json_has_the_documented_shape_and_hand_worked_values(geofence):
    found = geofence(f"{REPLAY} --trip t0 --keep-all --json").json
    assert found["cutoff_s"] == pytest.approx(193.1, abs=0.05)
    assert found["threshold"] == pytest.approx(1 / 7, abs=1e-6)
    forecast, passive = found["results"]
    assert (forecast["method"], passive["method"]) == ("gp-mean:threshold", "passive:threshold")
    assert (forecast["trip"], forecast["fence"]) == ("t0", "Shop")
    assert forecast["visits"] == [pytest.approx([300.5, 310.5], abs=0.02)]
    assert [(act["t"], act["inside"]) for act in forecast["acts"]] == [(301, True)]
    assert [(act["t"], act["inside"]) for act in passive["acts"]] == [(305, True)]
    assert forecast["value"] == {"paper": 1.0, "once": 1.0}


def test_an_exit_that_never_comes_is_null(geofence):
    Path("end.csv").write_text("name,lat,lon,radius\nAll,50,10,20000\n")
    [result] = geofence("replay trips.csv --fences end.csv --trip t1 --method passive --json").json[
        "results"
    ]
    assert result["visits"] == [[0, None]]
    assert result["acts"] == [{"t": 0, "p": 1, "inside": True}]


def test_sparse_fixes_are_kept_and_their_rate_is_estimated(geofence):
    Path("two.csv").write_text("time,lat,lon\n1700000000,50,9.99\n1700000100,50,10.01\n")
    Path("f.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": SQUARE}))
    run = geofence("replay two.csv --fences f.geojson --method passive --json")
    [result] = run.json["results"]
    assert result["visits"] == [pytest.approx([45, 55], abs=0.01)]
    assert result["value"] == {"paper": -0.5, "once": -0.5}
    assert "guess" in run.err and "0.6 fixes a minute" in run.err
    given = geofence("replay two.csv --fences f.geojson --rate 0.5 --json")
    assert given.json["cutoff_s"] == pytest.approx(193.1, abs=0.05)


def test_text_output_lists_events_and_totals(geofence):
    out = geofence(f"{REPLAY} --keep-all --method passive").out
    assert "t3  Shop  passive:threshold: inside 5:00–5:10; hit at 5:05 (100%)" in out
    assert "Total for passive:threshold on 6 trips: 6 firing once" in out


def test_a_settings_file_is_used_and_flags_override_it(geofence):
    settings = Settings(payoff=Payoff(-2, 1, -1), epsilon=0.1)
    Path("mine.json").write_text(dump_settings(settings, KALMAN))
    found = geofence(f"{REPLAY} --trip t0 --settings mine.json --delta -3 --json").json
    assert found["results"][0]["method"] == "kalman:lookahead"
    assert found["cutoff_s"] == pytest.approx(276.3, abs=0.05)
    assert found["threshold"] == 0.5


def test_far_fences_and_odd_matrices_get_warnings(geofence):
    Path("far.csv").write_text("name,lat,lon,radius\nFar,10,50,100\n")
    run = geofence("replay trips.csv --fences far.csv --beta -1")
    assert run.code == 0
    assert "No fence is near any trip" in run.err and "never acts" in run.err


def test_html_export_is_written_and_announced(geofence):
    run = geofence(f"{REPLAY} --html out.html")
    assert "coordinates of trip “t0”" in run.err
    assert "Shop" in Path("out.html").read_text(encoding="utf-8")


def test_an_exit_fence_lists_the_time_outside(geofence):
    home = fences_geojson([box(-100, 505, name="Home", trigger="exit")])
    Path("home.geojson").write_text(json.dumps(home))
    assert "outside 0:50–end" in geofence("replay trips.csv --fences home.geojson --trip t0").out


def test_idle_fences_have_entries_unless_they_are_skipped(geofence, tmp_path):
    fences = [box(0, 100, 9000, 9100, name='Far "away"'), box(3005, 3105, name="Shop")]
    (tmp_path / "two.geojson").write_text(json.dumps(fences_geojson(fences)))
    every = geofence("replay trips.csv --fences two.geojson --json").json["results"]
    assert [entry["fence"] for entry in every] == ['Far "away"', "Shop"] * 2 * 6
    assert [entry["trip"] for entry in every[::4]] == [f"t{n}" for n in range(6)]
    assert (every[0]["visits"], every[0]["acts"], every[0]["value"]) == (
        [],
        [],
        {"paper": 0, "once": 0},
    )
    skipping = geofence("replay trips.csv --fences two.geojson --json --skip-empty").json
    assert skipping["results"] == every[1::2]

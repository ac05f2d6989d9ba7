import io

import pandas as pd
import pytest


def test_evaluate_json_on_a_hand_worked_fleet(geofence):
    """After the origin at 3 km, each 9 km drive is in its own cell and six more, ending in one."""
    found = geofence("evaluate trips.csv --keep-all --method passive --sigma 0.5 --json").json
    assert found["trips"] == 6
    [result] = found["results"]
    assert result["method"] == "passive:threshold"
    assert result["visits"] == 7
    assert result["hits"] + result["false_acts"] == pytest.approx(7)
    assert result["value"]["once"] == pytest.approx(
        result["hits"] - 0.25 * result["false_acts"] - 0.5 * result["misses"], abs=1e-5
    )
    assert set(result["interval"]) == {"paper", "once"}


def test_own_fences_replace_the_grid(geofence):
    line = "evaluate trips.csv --fences fences.geojson --keep-all --lookback 30 --json"
    found = geofence(line).json
    assert [result["visits"] for result in found["results"]] == [1, 1, 1]
    assert found["results"][0]["value"] == {"paper": 1, "once": 1}


def test_the_table_shows_both_scorings_and_the_filters_are_reported(geofence):
    run = geofence("evaluate trips.csv")
    assert "fires once" in run.out and "paper's scoring" in run.out and "GP with trend" in run.out
    assert "0 too short" in run.err and "6 kept" in run.err


@pytest.mark.slow
def test_two_processes_give_the_same_output(geofence):
    line = "evaluate trips.csv --method history:lookahead --json"
    assert geofence(f"{line} --jobs 2").json == geofence(line).json


def test_a_sample_and_a_protocol_can_be_named(geofence):
    line = "trips.csv --fences fences.geojson --method gp-mean --json"
    whole = geofence(f"evaluate {line} --protocol whole-trip").json
    listed = [entry["value"]["once"] for entry in geofence(f"replay {line}").json["results"]]
    assert whole["protocol"] == "whole-trip"
    assert whole["results"][0]["value"]["once"] == pytest.approx(sum(listed) / 6, abs=1e-6)
    assert (
        "fleet protocol on a sample of 4 of 6 trips"
        in geofence("evaluate trips.csv --sample 4").out
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--sample 0", "--sample"), ("--protocol whole-trip --min-speed 0", "takes none of")],
)
def test_a_bad_sample_or_filter_is_named(geofence, flags, cause):
    run = geofence(f"evaluate trips.csv {flags}")
    assert run.code == 2 and cause in run.err


def test_a_sweep_is_tidy_and_agrees_with_evaluate(geofence):
    run = geofence("sweep trips.csv --vary rate=0.5,2 --vary kernel=matern-3/2 --method gp")
    table = pd.read_csv(io.StringIO(run.out), dtype={"at": str})
    assert len(table) == 3 * 2
    row = table[(table["at"] == "2.0") & (table.scoring == "paper")].iloc[0]
    [alone] = geofence("evaluate trips.csv --rate 2 --method gp --json").json["results"]
    assert row.value == pytest.approx(alone["value"]["paper"], abs=1e-4)


@pytest.mark.parametrize("limit", ["--min-speed 20", "--min-duration 2000"])
def test_when_no_trip_is_left_the_option_to_relax_is_named(geofence, limit):
    run = geofence(f"evaluate trips.csv {limit}")
    assert run.code == 2
    assert f"lower {limit.split()[0]}" in run.err

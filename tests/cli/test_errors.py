import socket
from pathlib import Path

import pytest

REPLAY = "replay trips.csv --fences fences.geojson"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("convert nowhere.csv", "nowhere.csv"),
        ("convert trips.csv -o no/such/folder.csv", "Cannot write"),
        ("convert trips.csv -o ./trips.csv", "also an input"),
        (f"{REPLAY} --html fences.geojson", "also an input"),
        ("replay trips.csv", "--fences"),
        (f"{REPLAY} --trip zebra", "zebra"),
        (f"{REPLAY} --method psychic", "Unknown predictor"),
        (f"{REPLAY} --method gp:later", "Unknown rule"),
        (f"{REPLAY} --rate 0", "rate"),
        (f"{REPLAY} --rate fast", "--rate"),
        (f"{REPLAY} --sigma nan", "Sigma"),
        (f"{REPLAY} --alpha inf", "Alpha"),
        (f"{REPLAY} --epsilon 1", "Epsilon"),
        (f"{REPLAY} --rate 0.001", "36,000"),
        (f"{REPLAY} --seed -1", "seed"),
        (f"{REPLAY} --settings trips.csv", "settings"),
        ("evaluate trips.csv --cell 0", "cell"),
        ("evaluate trips.csv --repeats 0", "repeats"),
        ("evaluate trips.csv --jobs -5", "--jobs"),
        ("sweep trips.csv --vary colour=1", "colour"),
        ("sweep trips.csv --vary rate=a,b", "numbers"),
        ("sweep trips.csv --vary rate=1,-1", "rate"),
        ("sweep trips.csv --vary cell=500 --fences fences.geojson", "--fences"),
        ("app nowhere.csv", "nowhere.csv"),
        ("app --port 70000", "port"),
        ("app --fences fences.geojson", "TRACKS"),
    ],
)
def test_bad_input_exits_2_with_one_message_that_names_the_cause(geofence, line, cause):
    run = geofence(line)
    [message] = [text for text in run.err.splitlines() if text.startswith("error: ")]
    assert (run.code, run.out) == (2, "")
    assert cause in message


def test_a_busy_port_is_explained(geofence):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = geofence(f"app --port {taken.getsockname()[1]}")
    assert run.code == 2 and "another --port" in run.err


def test_an_ambiguous_date_names_the_flag_that_settles_it(geofence):
    Path("d.csv").write_text("time,lat,lon\n03/04/2024 10:00,50,10\n03/04/2024 10:01,50,10.01\n")
    refusal = geofence("convert d.csv")
    assert refusal.code == 2
    flag = refusal.err.split(" Add ")[1].split(" (")[0]
    assert "2024-04-03T10:00:00" in geofence(f"convert d.csv {flag}").out


def test_convert_reports_repairs_on_stderr_and_keeps_stdout_clean(geofence):
    Path("r.csv").write_text("lon,lat,time\n10.01,50,1700000060\n10,50,1700000000\n")
    run = geofence("convert r.csv")
    header, first, _ = run.out.splitlines()
    assert header == "trip_id,time,lat,lon"
    assert "2023-11-14T22:13:20" in first
    assert "order" in run.err

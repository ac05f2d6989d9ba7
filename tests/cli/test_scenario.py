import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from geofence.decision.methods import HISTORY, KALMAN, PAPER, PASSIVE
from geofence.evaluation.scenario import Scenario
from geofence.io import read_fences, read_trips
from geofence.model.settings import Settings
from geofence.present.player.story import story
from geofence.project.gallery import FOLDER, ready
from geofence.project.saved.scenario import dump_scenario, parse_scenario
from geofence.project.saved.settings_file import dump_settings
from tests.builders import box, dataset_of
from tests.needs import ROOT

KEPT = ROOT / "tests" / "saved" / "kept"
PIECE = KEPT / "scenario-v1-piece.json"


@pytest.fixture
def own(geofence):
    trips, fences = dataset_of(read_trips("trips.csv")), (box(3005, 3805, name="Mall"),)
    return Scenario(trips, "t1", fences, Settings(seed=3, epsilon=0.1), (HISTORY, PAPER))


def saved(scenario):
    Path("saved.txt").write_text(dump_scenario(scenario))
    return "saved.txt"


def check_by_visit(found, scenario):
    told = story(scenario.replays())
    for number, (side, total) in enumerate(zip(told["sides"], found["totals"], strict=True)):
        entries = found["results"][number * len(scenario.fences) :][: len(scenario.fences)]
        acts = [(a["t"], n, a["inside"]) for n, e in enumerate(entries) for a in e["acts"]]
        shown = [e for e in side["events"] if e["kind"] in ("hit", "false")]
        assert sorted(acts) == [
            pytest.approx((e["time"], e["fence"], e["kind"] == "hit"), abs=1e-3) for e in shown
        ]
        kinds = [event["kind"] for event in side["events"]]
        counts = [total[name] for name in ("hits", "false_acts", "misses", "held_back")]
        assert counts == list(map(kinds.count, ("hit", "false", "miss", "held")))
        assert float(side["totals"][-1][1].replace("−", "-")) == round(total["value"], 2)
        for fence, visits_s in told["visits"].items():
            assert entries[fence]["visits"] == [pytest.approx(v, abs=1e-3) for v in visits_s]


def check(found, scenario):
    """Against what the page shows."""
    if scenario.scoring == "visit":
        check_by_visit(found, scenario)
        return
    expected = [(each, n) for each in scenario.replays() for n in range(len(scenario.fences))]
    assert found["cutoff_s"] == pytest.approx(scenario.settings.cutoff_s)
    for entry, (shown, n) in zip(found["results"], expected, strict=True):
        names = str(shown.method), scenario.trip_id, scenario.fences[n].name
        assert (entry["method"], entry["trip"], entry["fence"]) == names
        acts = [(act["t"], act["p"], act["inside"]) for act in entry["acts"]]
        assert acts == [pytest.approx(act, abs=1e-5) for act in shown.acts(n)]
        starts_s = shown.visits.start_s[shown.visits.fence == n]
        assert [start_s for start_s, _ in entry["visits"]] == pytest.approx(starts_s.tolist())
        assert entry["value"] == pytest.approx({s: shown.value(s)[n] for s in ("paper", "once")})


@pytest.mark.parametrize(
    "path", sorted([*KEPT.glob("scenario*"), *FOLDER.rglob("*.json")]), ids=lambda path: path.name
)
def test_a_kept_scenario_gives_the_acts_on_the_page(geofence, path):
    Path("copy").write_bytes(path.read_bytes())
    found = geofence("replay copy --json").json
    check(found, parse_scenario(path.read_bytes()))
    assert any(entry["acts"] for entry in found["results"])


def test_a_day_with_rivals_is_listed_and_exported_as_the_page_shows_it(geofence):
    day = ready("6-a-day")
    day = replace(day, settings=replace(day.settings, widen_m=50, ask="timer", fix_cost=0.01))
    found = geofence(f"replay {saved(day)} --json --html day.html").json
    check(found, day)
    assert found["start"].startswith(f"{day.day}T00:00:00")
    assert [bool(total["asked"]) for total in found["totals"]] == [True, False]
    data = Path("day.html").read_text().split('id="data">')[1].split("</script>")[0]
    assert json.loads(json.loads(data)["scene"]["story"]) == json.loads(
        json.dumps(story(day.replays()))
    )
    assert "passive:threshold: held back (closed)" in geofence("replay saved.txt").out


def test_another_trip_for_a_saved_day_gives_the_day_of_that_trip(geofence):
    line = f"replay {saved(ready('6-a-day'))} --json --trip resident-02-0001"
    assert geofence(line).json["day"] == "2024-06-03"


def test_history_learns_from_the_scenario_unless_other_trips_are_given(geofence, own):
    found = geofence(f"replay {saved(own)} --json").json
    check(found, own)
    alone = saved(replace(own, methods=(PAPER, PASSIVE)))
    line = f"replay {alone} --method {HISTORY} --method {PAPER} --json"
    assert geofence(f"{line} --history trips.csv").json == found
    unlearned = geofence(line)
    assert unlearned.json != found
    assert "nothing to learn from for this trip: no other people's trips" in unlearned.err


def test_flags_override_the_scenario(geofence):
    scenario = parse_scenario(PIECE.read_bytes())
    line = f"replay {saved(scenario)} --json"
    faster = replace(scenario, settings=replace(scenario.settings, rate_per_min=2))
    check(geofence(f"{line} --rate 2 --trip drive-080").json, faster)
    other = replace(scenario, trip_id="drive-081", piece=None)
    check(geofence(f"{line} --trip drive-081").json, other)
    fences = tuple(read_fences("fences.geojson"))
    check(geofence(f"{line} --fences fences.geojson").json, replace(scenario, fences=fences))
    Path("mine.json").write_text(dump_settings(Settings(epsilon=0.1), KALMAN))
    tuned = replace(scenario, settings=Settings(epsilon=0.1, seed=4))
    check(geofence(f"{line} --settings mine.json --seed 4").json, tuned)


def test_the_html_keeps_the_title_and_the_label_of_its_own_trip(geofence):
    line = f"replay {saved(parse_scenario(PIECE.read_bytes()))} --html out.html"
    for flags, is_kept in ("", True), ("--trip drive-081", False):
        assert geofence(f"{line} {flags}").code == 0
        page = Path("out.html").read_text(encoding="utf-8")
        assert ("The best of 3 trips" in page, "Picked example" in page) == (is_kept, is_kept)


def test_a_scenario_may_have_no_fences(geofence, own):
    line = f"replay {saved(replace(own, fences=()))}"
    run = geofence(f"{line} --json --html out.html")
    assert run.json["results"] == [] and "no fences" in run.err and Path("out.html").exists()
    assert geofence(line).out.count("0 firing once") == 2


def test_it_is_recognised_when_reformatted_and_from_a_pipe(geofence, own):
    text = json.dumps(json.loads(dump_scenario(own)), indent=1, sort_keys=True)
    os.mkfifo("pipe")
    with ThreadPoolExecutor() as pool:
        pool.submit(Path("pipe").write_text, text.replace("/", "\\/"), "utf-16")
        check(geofence("replay pipe --json").json, own)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (
            "trips.csv saved.txt --fences fences.geojson",
            "saved.txt: This is a Geofence Lab scenario",
        ),
        ("saved.txt saved.txt", "by itself"),
        ("saved.txt --trip zebra", "zebra"),
        ("cut.json", "damaged"),
        ("porto.json", "geofence porto"),
    ],
)
def test_what_cannot_be_replayed_is_explained(geofence, own, monkeypatch, line, cause):
    monkeypatch.setenv("GEOFENCE_CACHE", "empty")
    Path("cut.json").write_text(Path(saved(own)).read_text()[:500])
    Path("porto.json").write_text(PIECE.read_text().replace('"town"', '"porto"'))
    run = geofence(f"replay {line}")
    assert (run.code, run.out) == (2, "") and cause in run.err

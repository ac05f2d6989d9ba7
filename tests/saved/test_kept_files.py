"""Files as each version wrote them. Never rewrite one: add another when a format changes."""

import json
from datetime import date
from pathlib import Path

import pytest

from geofence.io import read_fences
from geofence.model.fences import Fence
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.project.saved import project, scenario, settings_file
from geofence.project.saved.link import from_link

KEPT = Path(__file__).with_name("kept")
CAMPAIGN = Settings(
    noise="phone",
    phone="moving",
    once_per_visit=True,
    lead_s=45,
    dwell_s=240,
    opening_hours="Mo-Sa 08:00-20:00",
    cap_per_day=2,
    zone="Europe/Lisbon",
    widen_m=25,
    fix_cost=0.1,
    ask="timer",
    ask_every_s=90,
    ask_speed_m_per_s=7,
)
HOURS = "Mo-Fr 07:00-19:00; Sa 09:00-13:00"
SHOPS = (
    Fence.circle("Café", 10.02, 50, 150, lead_s=60, opening_hours=HOURS, value=2.5),
    Fence.circle("Books", 10.03, 50, 100, "dwell", dwell_s=300),
    Fence.circle("Home", 10, 50, 200, "exit"),
)


def acts(opened):
    return [
        [
            (fence.name, t_s, inside)
            for n, fence in enumerate(r.fences)
            for t_s, _, inside in r.acts(n)
        ]
        for r in opened.replays()
    ]


@pytest.mark.parametrize(
    "kind", [m.FORMAT for m in (project, scenario, settings_file)], ids=lambda f: f.name
)
def test_every_version_has_a_kept_file(kind):
    assert all((KEPT / f"{kind.name}-v{n}.json").exists() for n in range(1, kind.version + 1))


def test_settings_version_1():
    expected = Settings(payoff=Payoff(-2, 3, -0.5), rate_per_min=2, cooldown_s=600, threshold=0.4)
    assert settings_file.read_settings(KEPT / "settings-v1.json") == (expected, "kalman:lookahead")


def test_scenario_version_1():
    # East at 10 m/s with a fix every 100 s: into the café at 140.5 s, out of home at 250.5 s.
    opened = scenario.parse_scenario((KEPT / "scenario-v1.json").read_bytes())
    assert acts(opened) == [[("Café", 141, True), ("Home", 251, True)], [("Home", 300, True)]]


def test_scenario_version_1_with_business_figures():
    opened = scenario.parse_scenario((KEPT / "scenario-v1-business.json").read_bytes())
    assert (opened.currency, opened.business.conversion_value) == ("€", 80)
    assert opened.business.payoff == opened.settings.payoff == Payoff(-0.5, 1.95, -0.25)


def test_link_version_1():
    """It also shows that the town's trips and their thinning are still what links refer to."""
    opened = from_link((KEPT / "link-v1.txt").read_text().strip())
    assert acts(opened) == [[("Town Mall", 217, False)], [("Town Mall", 315, True)]]


@pytest.mark.parametrize("path", sorted(KEPT.glob("scenario-v1*.json")), ids=lambda path: path.stem)
def test_a_scenario_is_saved_again_as_it_was_written_but_with_ids(path):
    written = json.loads(scenario.dump_scenario(scenario.parse_scenario(path.read_bytes())))
    assert all(feature.pop("id") for feature in written["fences"]["features"])
    kept = json.loads(path.read_bytes()) | {"version": 2}
    if "business" in kept:
        kept["business"] |= {"fix_cost": 0.02, "users": 10_000}
        kept["business"] |= {"fix_budget": None, "fix_battery_percent": None}
    assert written == kept


def test_a_scenario_on_a_piece_of_a_fleet_run():
    opened = scenario.parse_scenario((KEPT / "scenario-v1-piece.json").read_bytes())
    assert acts(opened) == [[("Town Mall", 495.0, True)], [("Town Mall", 495.0, True)]]


def test_settings_and_fences_version_2():
    assert settings_file.read_settings(KEPT / "settings-v2.json") == (CAMPAIGN, "kalman:lookahead")
    assert tuple(read_fences(KEPT / "fences-v2.geojson")) == SHOPS


@pytest.mark.parametrize(
    ("name", "parse", "day"),
    [
        ("scenario-v2.json", scenario.parse_scenario, date(2023, 11, 14)),
        ("link-v2.txt", from_link, date(2024, 6, 6)),
        ("project-v2.json", lambda text: project.parse_project(text).scenario, date(2024, 1, 31)),
    ],
)
def test_version_2(name, parse, day):
    opened = parse((KEPT / name).read_text().strip())
    assert (opened.settings, opened.fences, opened.day) == (CAMPAIGN, SHOPS, day)
    assert (opened.business.fix_cost, opened.business.users) == (0.1, 250_000)


def test_version_1_opens_whatever_else_its_fences_say():
    document = json.loads((KEPT / "scenario-v1.json").read_bytes())
    document["fences"]["features"][0]["properties"] |= {"value": "gold", "dwell_s": -1}
    assert acts(scenario.from_document(document))[0] == [("Café", 141, True), ("Home", 251, True)]

import base64
import json
import zlib
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from geofence.datasets.residents import load_residents
from geofence.decision.methods import HISTORY, KALMAN, PAPER, PASSIVE, Method
from geofence.errors import InputError
from geofence.evaluation.protocols import Fleet, PieceRef
from geofence.evaluation.scenario import Scenario
from geofence.model.business import BusinessFigures
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.project.gallery import gallery
from geofence.project.saved.link import from_link, to_link
from geofence.project.saved.scenario import dump_scenario, parse_scenario, to_document
from geofence.project.saved.settings_file import dump_settings, parse_settings, read_settings
from tests.builders import box, circle, drive_east
from tests.saved.editing import paths, with_value
from tests.saved.test_kept_files import acts

ODD = Settings(
    payoff=Payoff(-1 / 3, np.float32(2), -0.1),
    rate_per_min=1.25,
    kernel="matern-3/2",
    cooldown_s=90,
    threshold=0.3,
    seed=np.int64(7),
    add_noise=True,
)
OWN = Scenario(
    Dataset("Mine", (drive_east(step=15, user="u", accuracy_m=4.0), drive_east(id="b", north=9e3))),
    "a",
    (box(4000, 5000, name="</script>"), circle(0, 0, 700, trigger="exit")),
    ODD,
    (PAPER, PASSIVE),
    "Café **run**",
    currency="€",
    piece=PieceRef(Fleet(cell_m=500), 0, 1),
    business=BusinessFigures(response_rate=0.02),
)


def edited(path, value):
    return with_value(dump_scenario(OWN), path, value)


def test_settings_survive():
    assert parse_settings(dump_settings(ODD, KALMAN)) == (ODD, KALMAN)


def test_a_missing_settings_file_is_explained(tmp_path):
    with pytest.raises(InputError, match=r"gone\.json"):
        read_settings(tmp_path / "gone.json")


def test_own_data_survives_to_the_last_bit_and_other_trips_stay_out():
    opened = parse_scenario(dump_scenario(OWN))
    assert replace(opened, dataset=OWN.dataset) == OWN
    assert [(trip.id, trip.user) for trip in opened.dataset.trips] == [("a", "u")]
    for column in ("time_s", "lon", "lat", "accuracy_m"):
        assert np.array_equal(getattr(opened.trip, column), getattr(OWN.trip, column))
    assert opened.case().scored_from_s > 0
    assert opened.replays()[0].acts(0) == OWN.replays()[0].acts(0) != []


def test_history_takes_along_the_trips_that_it_learns_from():
    town = gallery()[0]
    own = replace(town, dataset=Dataset("Mine", town.dataset.trips), methods=(HISTORY, KALMAN))
    opened = parse_scenario(dump_scenario(own))
    assert 1 < len(opened.dataset.trips) < len(own.dataset.trips)
    before, after = own.replays()[0], opened.replays()[0]
    assert np.allclose(after.curves.p, before.curves.p, atol=1e-6)
    assert np.array_equal(after.steps, before.steps)
    alone = replace(own, dataset=Dataset("", (own.trip,))).replays()[0]
    assert not np.array_equal(alone.steps, before.steps)


@pytest.mark.parametrize("count", [0, 7])
def test_built_in_data_goes_by_name_in_files_and_links(count):
    ring = shapely.Point(-40, 30).buffer(0.01, 2) - shapely.Point(-40, 30).buffer(0.004, 2)
    fences = (Fence("Drawn", ring, message="Hello"), *gallery()[0].fences)[:count]
    scenario = replace(gallery()[0], fences=fences, settings=ODD)
    token = to_link(scenario)
    assert parse_scenario(dump_scenario(scenario)) == from_link(token) == scenario
    assert len(token) < 2500 and token.replace("-", "").replace("_", "").isalnum()


def test_a_day_takes_along_the_whole_person_and_nobody_else():
    later = drive_east(id="c", user="u")
    dataset = Dataset("Mine", (*OWN.dataset.trips, replace(later, time_s=later.time_s + 9000)))
    day = replace(OWN, dataset=dataset, piece=None, day=date(2023, 11, 14))
    opened = parse_scenario(dump_scenario(day))
    assert opened.day == day.day and [trip.id for trip in opened.dataset.trips] == ["a", "c"]


def test_a_saved_day_of_ones_own_data_gives_the_same_acts():
    residents = load_residents()
    trips = tuple(trip for trip in residents.trips if trip.user < "resident-04")
    methods = Method.parse("history:lookahead"), Method.parse("passive")
    shown = Dataset("Mine", trips), trips[0].id, residents.fences, Settings(lead_s=60), methods
    day = Scenario(*shown, day=date(2024, 6, 6))
    opened = parse_scenario(dump_scenario(day))
    assert opened.dataset.is_excerpt and len(opened.own_trips) == len(day.own_trips) > 20
    assert acts(opened) == acts(day) and any(acts(day))


def test_a_link_names_only_the_campaign_settings_that_were_changed():
    saved = to_document(replace(gallery()[0], settings=Settings(cap_per_day=1)))["settings"]
    assert saved["cap_per_day"] == 1 and not saved.keys() & {"lead_s", "zone", "ask_every_s"}


def test_a_damaged_rule_is_refused_and_not_dropped():
    text = dump_scenario(replace(OWN, fences=(replace(OWN.fences[0], value=2),)))
    with pytest.raises(InputError, match="value “gold” cannot be read"):
        parse_scenario(with_value(text, ["fences", "features", 0, "properties", "value"], "gold"))


def test_own_trips_never_go_into_a_link():
    with pytest.raises(InputError, match="as a file"):
        to_link(OWN)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 3, "newer Geofence Lab"),
        (["format"], "geofence-lab/settings", "not a Geofence Lab scenario"),
        (["settings", "rate"], 1, "“rate” is not one of"),
        (["settings", "epsilon"], 7, "Epsilon must be"),
        (["methods"], ["magic", "gp"], "Unknown predictor"),
        (["settings", "zone"], -1, "“zone” must be text"),
        (["settings", "opening_hours"], "soon", "“soon” cannot be read"),
        (["business", "users"], 0, "number of users must be a number from 1 to 1,000,000,000"),
        (["business", "users"], 2.5, "number of users must be a whole number"),
        (["fences", "features", 0, "properties", "trigger"], "both", "“both” cannot be read"),
        (["day"], "31/01/2024", "a date like"),
        (["day"], "9999-12-31", "a date like"),
        (["trip"], "z", "no trip “z”"),
        (["data"], {"builtin": "mars"}, "Unknown built-in"),
        (["data", "trips", 0, "lat"], [1], "differ in length"),
        (["data", "trips", 0, "lat", 0], 91, "not on the globe"),
        (["data", "trips", 0, "time_s", 1], 0, "out of order"),
        (["piece", "index"], 5, "no piece 5"),
    ],
)
def test_damage_is_named(path, value, message):
    with pytest.raises(InputError, match=message):
        parse_scenario(edited(path, value))


@pytest.mark.parametrize(
    "content", ["", "[]", b"\xff\x00", dump_scenario(OWN)[:-40], "[" * 10**5], ids=range(5)
)
@pytest.mark.parametrize("parse", [parse_scenario, parse_settings])
def test_other_files_are_refused(parse, content):
    with pytest.raises(InputError, match="This is not a"):
        parse(content)


@hypothesis_settings(max_examples=300)
@given(
    st.sampled_from(paths(json.loads(dump_scenario(OWN)))),
    st.sampled_from([None, True, -1, 0, 2.5, 10**400, float("nan"), "", "x", [], [[1]], {}]),
)
def test_any_wrong_value_is_refused_or_replays(path, value):
    with suppress(InputError):
        assert len(parse_scenario(edited(path, value)).replays()) == 2


def test_a_damaged_link_is_explained():
    token = to_link(gallery()[0])
    swollen = base64.urlsafe_b64encode(zlib.compress(b" " * 5_000_000)).decode()
    for bad in ("", "é", token[:-9], token[:200] + token[204:], swollen):
        with pytest.raises(InputError, match="link is damaged"):
            from_link(bad)

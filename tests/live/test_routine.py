"""`routine` learns live from a commuter, who turns north at a corner that no fix foretells."""

from pathlib import Path

import pytest

from geofence import Activator, Dispatcher
from tests.builders import START_S, circle, make_trip
from tests.live.streams import CAMPAIGN, DAY_S, fix, poll, run

KIOSK, METHOD = circle(1500, 600, 200, "Kiosk"), "routine:lookahead"
INSIDE_S = 190, 230


def place_m(t_s):
    return min(10 * t_s, 1500), max(10 * t_s - 1500, 0)


def commute(day, fixes_s=(0, 60, 120, 360), user="ann"):
    fixes = {t_s: [fix(day * DAY_S + t_s, *place_m(t_s), user)] for t_s in fixes_s}
    return [c for t_s in range(0, 365, 5) for c in (poll(day * DAY_S + t_s), *fixes.get(t_s, []))]


def is_caught(acts, day):
    return [INSIDE_S[0] <= a.time_s - START_S - day * DAY_S <= INSIDE_S[1] for a in acts] == [True]


def week():
    return [call for day in range(5) for call in commute(day, range(0, 361, 30))]


@pytest.fixture
def taught():
    run(live := Dispatcher([KIOSK], CAMPAIGN, METHOD), week())
    return live


def test_it_learns_from_the_persons_own_stream_and_nobody_elses(taught):
    assert is_caught(run(taught, commute(7)), 7)
    assert run(taught, commute(8, user="bob")) == []


def test_what_it_has_learnt_is_saved(taught, tmp_path):
    taught.save(path := tmp_path / "state.json")
    (restored := Dispatcher([KIOSK], CAMPAIGN, METHOD)).restore(path)
    assert run(restored, commute(7)) == run(taught, commute(7)) != []


def test_version_1_opens_with_its_own_trips():
    """It was saved after `week`, one more fix, and one dated years ahead."""
    live = Dispatcher([KIOSK], CAMPAIGN, METHOD)
    live.restore(Path(__file__).with_name("kept") / "state-1-routine.json")
    assert is_caught(run(live, commute(7)), 7)


@pytest.mark.parametrize("how", ["forget", "restore"])
def test_and_can_be_lost(how, taught, tmp_path):
    Dispatcher([KIOSK], CAMPAIGN, METHOD).save(path := tmp_path / "empty.json")
    getattr(taught, how)("ann" if how == "forget" else path)
    assert run(taught, commute(7)) == []


def test_a_fix_far_ahead_teaches_it_nothing_wrong(taught):
    run(taught, [fix(1e8, 9000)])
    assert is_caught(run(taught, commute(7)), 7)


@pytest.mark.parametrize(("day", "is_over"), [(7, True), (-7, False)])
def test_given_trips_count_once_they_are_over(day, is_over):
    route = [[(n * DAY_S + t_s, *place_m(t_s)) for t_s in range(0, 361, 5)] for n in range(5)]
    history = [make_trip(points, str(n), "ann") for n, points in enumerate(route)]
    acts = run(Dispatcher([KIOSK], CAMPAIGN, METHOD, history=history), commute(day))
    assert is_caught(acts, day) if is_over else acts == []


def test_an_activator_learns_too():
    alone = [(name, *rest[name == "update" :]) for name, *rest in week() + commute(7)]
    assert is_caught(run(Activator([KIOSK], CAMPAIGN, METHOD), alone)[-1:], 7)

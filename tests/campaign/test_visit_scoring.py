import numpy as np
import pytest

from geofence import Payoff
from geofence.decision.methods import PASSIVE
from geofence.evaluation.ledgers import Total, visit_tallies, visit_value
from tests.builders import make_trip
from tests.campaign.days import AWAY, INSIDE, at, batch_of, scored, shop, timed, visiting, windows

ONE = visiting([(1000, 1300)])
FIVE = [(3000 * n, 3000 * n + 100) for n in range(1, 6)]


@pytest.mark.parametrize(
    ("stays", "fence", "expected"),
    [
        ([(1000, 1300)], shop(), [[1000, 1300]]),
        ([(1000, 1300)], shop(lead_s=60), [[940, 1300]]),
        ([(30, 300)], shop(lead_s=60), [[0, 300]]),
        ([(1000, 1300)], shop("dwell"), [[1180, 1300]]),
        ([(1000, 1300)], shop("dwell", dwell_s=30, lead_s=60), [[1030, 1300]]),
        ([(1000, 1170)], shop("dwell"), []),
        ([(1000, 1300)], shop("exit", lead_s=60), [[1300, 1600]]),
        ([(1000, 1300), (1400, 1500)], shop("exit"), [[1300, 1400], [1500, 1800]]),
        ([(1000, 1100), (1159, 1300)], shop(), [[1000, 1300]]),
        ([(1000, 1100), (1161, 1300)], shop(), [[1000, 1100], [1161, 1300]]),
        ([(1000, 1100), (1159, 1300)], shop("exit"), [[1300, 1600]]),
        ([(1000, 1100), (1159, 1300)], shop("dwell"), [[1180, 1300]]),
    ],
)
def test_each_trigger_has_its_window(stays, fence, expected):
    assert windows(stays, fence) == expected


def test_a_fences_own_rule_goes_before_the_campaigns():
    assert windows([(1000, 1300)], shop(), lead_s=90) == [[910, 1300]]
    assert windows([(1000, 1300)], shop(lead_s=0), lead_s=90) == [[1000, 1300]]


@pytest.mark.parametrize(
    ("acts_s", "expected"),
    [
        ([], (0, 0, 1, 0)),
        ([1000.1], (1, 0, 0, 0)),
        ([1299.9], (1, 0, 0, 0)),
        ([999], (0, 1, 1, 0)),
        ([1301], (0, 1, 1, 0)),
        ([900, 1100, 1200], (1, 2, 0, 0)),
    ],
)
def test_only_the_first_act_in_a_window_is_a_hit(acts_s, expected):
    assert scored(ONE, shop(), acts_s) == expected


def test_five_missed_visits_are_five_misses():
    assert scored(visiting(FIVE), shop(), []) == (0, 0, 5, 0)


def test_overlapping_leads_are_hit_in_turn():
    trip = visiting([(1000, 1100), (1200, 1300)])
    assert scored(trip, shop(lead_s=300), [950, 960, 970], cooldown_s=0) == (2, 1, 0, 0)


def test_a_window_that_begins_in_the_cooldown_of_a_hit_is_held_back():
    trip = visiting([(1000, 1100), (2840, 2900), (5000, 5100)])
    assert scored(trip, shop(), [1050]) == (1, 0, 1, 1)
    assert scored(trip, shop(), [1030]) == (1, 0, 2, 0)
    assert scored(trip, shop(), [1500]) == (0, 1, 3, 0)  # A false act excuses nothing.


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ("13:00-18:00", (0, 0, 0, 1)),
        ("12:20-18:00", (0, 0, 1, 0)),
        ("Su 00:00-24:00", (0, 0, 0, 1)),
    ],
)
def test_a_window_with_no_open_moment_is_held_back(hours, expected):
    assert (
        scored(ONE, shop(opening_hours=hours), []) == expected
    )  # Wednesday, 12:16:40 to 12:21:40.


def test_hours_are_local_unless_the_user_sets_a_zone():
    assert scored(ONE, shop(), [], opening_hours="12:00-13:00") == (0, 0, 1, 0)
    assert scored(ONE, shop(), [], opening_hours="12:00-13:00", zone="UTC") == (0, 0, 0, 1)


@pytest.mark.parametrize(
    ("acts_s", "expected"),
    [
        ([], (0, 0, 2, 3)),
        ([15_050], (1, 0, 1, 3)),
        ([3050, 6050], (2, 0, 0, 3)),
        ([100, 2500], (0, 2, 2, 3)),
    ],
)
def test_a_day_is_charged_at_most_the_cap_less_its_hits(acts_s, expected):
    assert scored(visiting(FIVE), shop(), acts_s, cap_per_day=2) == expected


def test_the_cap_starts_again_at_local_midnight():
    trip = visiting(FIVE, start_s=at("2026-01-14 22:00"))  # Two visits before it, three after.
    assert scored(trip, shop(), [], cap_per_day=1) == (0, 0, 2, 3)
    assert scored(trip, shop(), [3050], cap_per_day=3) == (1, 0, 4, 0)
    assert scored(trip, shop(), [], cap_per_day=3, zone="UTC-5") == (0, 0, 3, 2)


@pytest.mark.parametrize(("day", "misses"), [("2026-03-29", 2), ("2026-10-25", 1)])
def test_a_day_has_23_or_25_hours_when_the_clocks_change(day, misses):
    late_s = (23.5 if misses == 2 else 24.5) * 3600
    trip = visiting([(600, 700), (late_s, late_s + 100)], 93_000, at(f"{day} 00:00"))
    assert scored(trip, shop(), [], cap_per_day=1) == (0, 0, misses, 2 - misses)


def test_hours_follow_the_wall_clock_across_a_change():
    """Six and a half hours after this midnight it is 07:30."""
    trip = visiting([(23_400, 23_500)], 30_000, at("2026-03-29 00:00"))
    assert scored(trip, shop(opening_hours="07:00-08:00"), []) == (0, 0, 1, 0)
    assert scored(trip, shop(opening_hours="06:00-07:00"), []) == (0, 0, 0, 1)


def test_nothing_counts_in_an_unknown_gap():
    """The straight line across the gap runs through the shop."""
    trip = timed(make_trip([(0, -900, 0), (300, -800, 0), (2300, 800, 0), (2600, 900, 0)]))
    assert scored(trip, shop(), [1300]) == (0, 0, 0, 0)
    assert scored(trip, shop(), [200]) == (0, 1, 0, 0)
    batch = batch_of([trip], [shop()])
    [tally] = visit_tallies(batch, PASSIVE, batch.settings)
    assert tally[[Total.DAYS, Total.KNOWN_S, Total.UNKNOWN_S]].tolist() == [1, 600, 2000]


def test_a_record_that_breaks_off_inside_shows_no_exit():
    trip = timed(make_trip([(0, AWAY, 0), (100, INSIDE, 0), (400, INSIDE, 0)]))
    assert scored(trip, shop("exit"), []) == (0, 0, 0, 0)
    assert scored(trip, shop(), []) == (0, 0, 1, 0)


def test_value_adds_up_with_a_fences_own_value_and_asked_fixes():
    tally = np.zeros(len(Total))
    tally[: Total.ASKED + 1] = 3, 2, 4, 9, 1, 7.0, 500, 10
    assert visit_value(tally, Payoff(-0.5, 1, -0.25), 0.1) == pytest.approx(2 + 7 - 0.5 - 2 - 1)
    batch = batch_of([visiting(FIVE)], [shop(value=4.0)], keep_all=True)
    assert visit_value(visit_tallies(batch, PASSIVE, batch.settings), Payoff()).tolist() == [20]

import numpy as np
import pytest
from scipy import stats

from geofence import Settings
from geofence.evaluation.people import People, one_day
from geofence.model.calendar import find_zone, local_day
from geofence.model.people import Person
from tests.builders import START_S, make_trip
from tests.campaign.days import NOON, at, timed, visiting

DAY_S = 86_400
# Still for ten hours, a drive of 36 km in one hour, and still again.
COMMUTE = make_trip(
    [(0, 0, 0), *((36_000 + t, 10 * t, 0) for t in range(0, 3601, 10)), (72_000, 36_000, 0)]
)


def case_of(trips, repeat=0, protocol=None, **settings):
    protocol = protocol or People()
    [piece] = protocol.select(trips).pieces
    return protocol.case(piece, Settings(**settings), repeat)


def test_trips_of_one_user_are_one_person_and_nothing_is_filtered():
    whose = [("a", "ann"), ("b", "ann"), ("c", None), ("d", None)]
    trips = [make_trip([(900 * n, 0, 0), (900 * n + 5, 1, 0)], *who) for n, who in enumerate(whose)]
    assert sorted(len(piece.trips) for piece in People().select(trips).pieces) == [1, 1, 2]


@pytest.mark.parametrize(
    ("gap_s", "apart_m", "spans"), [(600, 5000, 1), (601, 299, 1), (601, 301, 2), (DAY_S, 0, 1)]
)
def test_a_long_gap_is_a_stay_if_its_ends_are_near_and_else_unknown(gap_s, apart_m, spans):
    points = [(0, 0, 0), (10, 0, 0), (10 + gap_s, apart_m, 0), (20 + gap_s, apart_m, 0)]
    assert len(Person.of([make_trip(points)]).known_s) == spans


def test_whoever_stays_does_not_drift_towards_their_next_fix():
    track = case_of([make_trip([(0, 0, 0), (10_000, 280, 0)])]).track
    assert track.at(np.array([9_000.0, 9_900]))[:, 0] == pytest.approx([0, 140], abs=0.1)


def test_a_journey_across_the_world_is_scored_in_a_plane_at_each_end():
    home, far = (
        make_trip([(t, x, 0), (t + 60, x, 0)], str(x), "ann") for t, x in ((0, 0), (2 * DAY_S, 8e6))
    )
    cases = [People().case(piece, Settings()) for piece in People().select([home, far]).pieces]
    assert len(cases) == 2 and all(np.abs(case.track.xy_m).max() < 1 for case in cases)


def test_a_poisson_phone_reports_through_stays_and_gives_no_free_fix():
    t_s = case_of([COMMUTE]).fixes.t_s
    assert stats.kstest(np.diff(t_s), stats.expon(scale=120).cdf).pvalue > 0.01
    assert len(t_s) == pytest.approx(600, rel=0.12) and 0 < t_s[0] < t_s[-1] < 72_000
    assert set(t_s) < set(case_of([COMMUTE], rate_per_min=2).fixes.t_s)
    assert set(t_s) != set(case_of([COMMUTE], repeat=1).fixes.t_s)


def test_a_timer_phone_keeps_its_interval_with_jitter():
    gaps_s = np.diff(case_of([COMMUTE], phone="timer").fixes.t_s)
    assert (
        gaps_s.mean() == pytest.approx(120, abs=0.1)
        and 95 <= gaps_s.min() < 110 < 130 < gaps_s.max() <= 145
    )


def test_a_moving_phone_is_nearly_silent_at_rest():
    t_s = case_of([COMMUTE], phone="moving", rate_per_min=4).fixes.t_s
    driving = ((t_s >= 36_000) & (t_s <= 39_600)).sum()
    assert driving == pytest.approx(240, rel=0.2) and len(t_s) - driving < 25


@pytest.mark.parametrize(("m_per_s", "gap_s"), [(10, 300), (1, 500)])
def test_a_distance_phone_waits_for_500_m_and_5_minutes(m_per_s, gap_s):
    trip = make_trip([(t, m_per_s * t, 0) for t in range(0, 3601, 10)])
    gaps_s = np.diff(case_of([trip], phone="distance").fixes.t_s)
    assert len(gaps_s) >= 6 and gaps_s == pytest.approx(gap_s, abs=1)


def test_phone_noise_is_mostly_wifi():
    still = make_trip([(0, 0, 0), (10 * DAY_S, 0, 0)])
    fixes = case_of([still], add_noise=True, noise="phone").fixes
    wifi = fixes.accuracy_m == 31
    assert np.median(np.hypot(*fixes.xy_m[wifi].T)) == pytest.approx(31, rel=0.04)
    assert wifi.sum() / 7200 == pytest.approx(0.92, abs=0.03)
    assert (fixes.accuracy_m > 1000).mean() < 0.002  # Cell fixes are sent, and not believed.


def test_keep_all_uses_the_fixes_as_recorded():
    assert (
        case_of([COMMUTE], keep_all=True).fixes.t_s.tolist() == (COMMUTE.time_s - START_S).tolist()
    )


def test_nothing_before_the_date_to_score_from_counts():
    case = case_of([visiting([])], protocol=People(score_from_s=NOON + 5000))
    assert (case.epoch_s + case.scored_s - NOON).tolist() == [[5000, 20_000]]
    assert case.epoch_s + case.fixes.t_s[0] >= NOON + 5000


def test_one_day_and_the_first_days_have_the_fixes_of_the_whole():
    trips, zone = [timed(make_trip([(0, 0, 0), (3 * DAY_S, 0, 0)]))], find_zone("Europe/Berlin")
    whole, first = case_of(trips), case_of(trips, protocol=People(days=2))
    second = one_day(trips, local_day(NOON + DAY_S, zone), zone, Settings())
    all_s, (from_s, to_s) = (
        whole.epoch_s + whole.fixes.t_s,
        (at(f"2026-01-{d} 00:00") for d in (15, 16)),
    )
    assert (first.epoch_s + first.fixes.t_s).tolist() == all_s[all_s <= to_s].tolist()
    assert (second.epoch_s + second.fixes.t_s).tolist() == all_s[
        (all_s >= from_s) & (all_s <= to_s)
    ].tolist()

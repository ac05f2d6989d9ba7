import numpy as np
import pytest

from geofence.decision.methods import PASSIVE
from geofence.evaluation.asked_fixes import with_asked_fixes
from tests.builders import box, make_trip
from tests.campaign.days import batch_of, shop, timed

# Still for an hour, 8 km east at 10 m/s, and still again. The shop is 3 km along.
DRIVE = timed(
    make_trip(
        [(0, -3000, 0), *((3600 + t, 10 * t - 3000, 0) for t in range(0, 801, 10)), (9000, 5000, 0)]
    )
)


def asked(fences, **settings):
    batch = batch_of([DRIVE], fences, phone="moving", rate_per_min=0.003, **settings)
    [free] = batch.cases
    [case] = with_asked_fixes(batch, PASSIVE, ["seed"])
    assert len(case.fixes) == len(free.fixes) + len(case.asked_s)
    assert case.fixes.xy_m == pytest.approx(case.track.at(case.fixes.t_s))
    return case.asked_s - 3599  # A stay ends a second before the next point.


def test_a_timer_asks_from_the_start_of_a_move_until_it_finds_the_phone_still():
    assert asked([shop()], ask="timer", ask_every_s=300).tolist() == [5, 305, 605, 905]


def test_by_distance_each_wait_is_the_way_to_the_fence_over_the_speed():
    """2,960 m at 20 m/s is 148 s. Then 1,480 m are left, and so on, until the shop has fired."""
    t_s = asked([shop()], ask="distance", ask_speed_m_per_s=20)
    assert t_s[:4].tolist() == [5, 153, 227, 264]
    assert np.diff(t_s).min() == 5 and 300 <= t_s[-2] <= 310 and t_s[-1] == t_s[-2] + 900


@pytest.mark.parametrize(
    "fences",
    [[shop(opening_hours="06:00-07:00")], [box(0, 100, 50_000, 50_100)]],
    ids=["closed", "far"],
)
def test_with_no_live_fence_near_it_hardly_asks(fences):
    assert asked(fences, ask="distance").tolist() == [5, 905]


def test_once_the_cap_is_spent_no_fence_is_live():
    shops = [shop(), box(2000, 2100)]
    free, capped = (
        asked(shops, ask="distance", ask_speed_m_per_s=20, cap_per_day=cap) for cap in (None, 1)
    )
    assert ((free > 320) & (free < 520)).sum() > 3 and not ((capped > 320) & (capped < 520)).any()

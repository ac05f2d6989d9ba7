import numpy as np
import pytest
from scipy import stats

from geofence.analysis.experiments.arrivals import arrival_statistics, poisson_p_value
from tests.builders import drive_east, make_trip


def standing(gaps_s, user):
    return make_trip([(t, 0, 0) for t in np.cumsum([0, *gaps_s])], id=user, user=user)


def test_the_rate_is_gaps_over_time_for_each_user():
    found = arrival_statistics([standing([30, 90], "a"), standing([600], "b")])
    assert found.users.rate_per_min.tolist() == pytest.approx([1, 0.1])
    assert found.rate_per_min == pytest.approx(3 / 12)
    assert found.tested == 0


def test_the_test_equals_scipys_on_hand_pooled_classes():
    counts = np.repeat([0, 1, 2, 3, 4], [40, 32, 18, 8, 2])  # Mean 1, so 3 and more are pooled.
    expected = 100 * np.append(stats.poisson.pmf([0, 1, 2], 1), stats.poisson.sf(2, 1))
    reference = stats.chisquare([40, 32, 18, 10], expected, ddof=1)
    assert poisson_p_value(counts) == pytest.approx(reference.pvalue)


@pytest.mark.parametrize("rate_per_min", [0.04, 4])
def test_about_95_percent_of_poisson_users_pass(rate_per_min):
    random = np.random.default_rng(1)
    users = [standing(random.exponential(60 / rate_per_min, 400), f"u{n}") for n in range(200)]
    found = arrival_statistics(users)
    assert found.tested == 200
    assert 180 <= found.passed <= 198
    assert found.rate_per_min == pytest.approx(rate_per_min, rel=0.02)


def test_a_timer_fails():
    found = arrival_statistics([drive_east(seconds=6000, step=15)])
    assert (found.tested, found.passed) == (1, 0)

from dataclasses import replace

import numpy as np
import pytest

from geofence import Settings
from geofence.evaluation.thinning import as_recorded, stable_number, thin
from geofence.model.trips import estimate_rate, is_sparse
from tests.builders import HOME, drive_east

LONG = drive_east(seconds=120_000, speed=1).track(HOME)


def kept(identity="a", **settings):
    return thin(LONG, Settings(**settings), identity).t_s.tolist()


@pytest.mark.parametrize("rate_per_min", [0.25, 1, 8])
def test_fixes_come_at_the_asked_rate(rate_per_min):
    expected = rate_per_min * 2000
    assert len(kept(rate_per_min=rate_per_min)) == pytest.approx(expected, abs=4 * expected**0.5)


def test_a_gap_passes_the_cutoff_with_chance_epsilon():
    settings = Settings(rate_per_min=1)
    gaps_s = np.diff(kept(rate_per_min=1))
    assert np.mean(gaps_s > settings.cutoff_s) == pytest.approx(settings.epsilon, abs=0.04)


def test_a_higher_rate_only_adds_fixes():
    assert set(kept(rate_per_min=0.25)) < set(kept(rate_per_min=0.5)) < set(kept(rate_per_min=4))


def test_the_ends_are_always_kept_and_everything_can_be():
    assert {0, 120_000} <= set(kept(rate_per_min=0.01))
    assert kept(rate_per_min=12) == kept(keep_all=True) == LONG.t_s.tolist()


def test_only_the_seed_and_the_identity_choose_the_fixes():
    first = kept("a")
    assert kept("b") != first != kept("a", seed=1)
    assert kept("a", sigma_m=50, add_noise=True, lookback_s=10) == first


def test_identities_hash_the_same_everywhere():
    assert stable_number("abc") == 0xBA7816BF8F01CFEA  # The start of SHA-256's test vector.


def test_noise_is_added_only_on_request_and_stays_with_its_point():
    quiet = Settings(sigma_m=40, rate_per_min=4)
    noisy = thin(LONG, replace(quiet, add_noise=True), "a")
    errors_m = noisy.xy_m - thin(LONG, quiet, "a").xy_m
    assert errors_m.std(axis=0) == pytest.approx([40, 40], rel=0.05)
    fewer = thin(LONG, replace(quiet, add_noise=True, rate_per_min=1), "a")
    assert (noisy.xy_m[np.isin(noisy.t_s, fewer.t_s)] == fewer.xy_m).all()


def test_sparse_trips_replay_as_recorded():
    sparse = [drive_east(seconds=1200, step=120), drive_east(seconds=0)]
    assert is_sparse(sparse)
    assert not is_sparse([drive_east(step=15)])
    assert estimate_rate(sparse) == 0.5
    assert as_recorded(Settings(rate_per_min=4), sparse) == Settings(keep_all=True)


def test_trips_of_one_point_have_no_rate_to_adopt():
    assert as_recorded(Settings(), [drive_east(seconds=0)]) == Settings(keep_all=True)

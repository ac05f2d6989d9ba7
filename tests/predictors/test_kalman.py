"""The filter against a Gaussian process written out in full, and the forecast in every gait."""

from dataclasses import replace

import numpy as np
import pytest

from geofence.analysis.experiments.calibration import calibrate, calibration_sums
from geofence.decision.methods import Method
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.predictors import motion
from geofence.predictors.kalman import Kalman
from tests.builders import evaluation_of
from tests.predictors.windows import assert_same, eastwards, forecast, mean_m, peak_in, window
from training.simulated import GAITS, simulated_trips

KALMAN = Kalman(3.0)
BEND = [(-250, 0, 0), (-140, 900, 100), (-60, 1500, 600), (0, 1700, 1200)]


def test_one_gaits_filter_is_the_posterior_of_its_gaussian_process(monkeypatch):
    speeds = np.array([4.0, 7.0])
    monkeypatch.setattr(motion, "GAITS_M_PER_S", speeds[None])
    monkeypatch.setattr(motion, "GAIT_LOG_PRIOR", np.zeros(1))
    one = window(BEND, accuracy_m=np.array([5.0, 80.0, 20.0, 0.01]))
    followed = motion.follow(motion.Fixes.of([one], 3.0))
    [[moved_m]], [[variance_m2]] = followed.ahead(np.array([90.0]))

    def variance_of_move(t_s):
        lags = np.abs(t_s)[..., None] / motion.MEMORY_S
        return (2 * (speeds * motion.MEMORY_S) ** 2 * (lags + np.expm1(-lags))).sum(axis=-1)

    t_s = np.append(one.fixes.t_s, 90)
    own = variance_of_move(t_s - t_s[0])
    prior = (own + own[:, None] - variance_of_move(t_s - t_s[:, None])) / 2 + 1e10
    gain = np.linalg.solve(prior[:-1, :-1] + np.diag(one.fixes.accuracy_m**2), prior[-1, :-1])
    expected_m = complex(*gain @ one.fixes.xy_m)
    assert followed.state[0, 0] + moved_m == pytest.approx(expected_m, abs=0.01)
    assert variance_m2 == pytest.approx(prior[-1, -1] - gain @ prior[-1, :-1], rel=1e-4)


@pytest.mark.parametrize(
    ("speed", "least_share", "most_spread"),
    [(1.4, 0.7, 1.0), (12, 0.6, 0.5), (30, 0.85, 0.25)],
    ids=["walking", "in town, where drivers stop and turn", "on a motorway"],
)
def test_steady_motion_carries_on_at_about_its_speed(speed, least_share, most_spread):
    ahead, straight_on_m = forecast(KALMAN, eastwards(speed)), 60 * speed
    east_m, north_m = mean_m(ahead)[60]
    assert least_share < east_m / straight_on_m < 1.1
    assert north_m == pytest.approx(0, abs=1e-3)
    assert ahead.spread_m()[60] < most_spread * straight_on_m


def test_someone_standing_stays_put():
    ahead = forecast(KALMAN, window([(-280, 2, -1), (-150, -3, 2), (-70, 1, 3), (0, 0, 0)]))
    assert np.hypot(*mean_m(ahead)[120]) < 5
    assert peak_in(ahead, np.array([[50, -500], [1000, 500]])) < 0.05


@pytest.mark.parametrize("gait", range(len(GAITS)))
def test_the_95_percent_region_holds_in_every_simulated_gait(gait):
    trips = simulated_trips(30 * len(GAITS), seed=7)[gait :: len(GAITS)]
    asked = evaluation_of(trips, [Method("kalman")], Fleet(repeats=1, min_speed_m_per_s=0))
    coverage = calibrate(evaluate(replace(asked, measure=calibration_sums))).coverage
    assert coverage.query("level == 0.95 and horizon_s in (30, 60, 120)").share.min() > 0.88


def test_it_starts_at_the_fix_with_its_noise():
    ahead = forecast(KALMAN, window(BEND))
    assert ahead.weights.sum() == pytest.approx(1)
    assert np.abs(ahead.means_m[:, 0] - BEND[-1][1:]).max() < 0.1
    assert ahead.std_m[:, 0] == pytest.approx(3)


def test_a_fix_with_poor_accuracy_counts_for_little():
    stray = [(-60, -600, 0), (-30, -300, 0), (-10, -100, 0), (0, 0, 400)]
    doubted = forecast(KALMAN, window(stray, accuracy_m=np.array([3, 3, 3, 500])))
    assert mean_m(forecast(KALMAN, window(stray)))[0, 1] > 390
    assert mean_m(doubted)[0, 1] < 20


def test_a_stated_accuracy_replaces_sigma():
    assert_same(forecast(KALMAN, window(BEND, 40)), forecast(Kalman(40.0), window(BEND)))


def test_no_compass_direction_or_side_of_the_road_is_special():
    turn = np.array([[0.6, 0.8], [0.8, -0.6]])  # A rotation and a reflection.
    points = np.array(BEND, dtype=float)
    turned = forecast(KALMAN, window(np.c_[points[:, 0], points[:, 1:] @ turn]))
    plain = forecast(KALMAN, window(points))
    assert mean_m(turned) == pytest.approx(mean_m(plain) @ turn, abs=1e-3)
    assert turned.spread_m() == pytest.approx(plain.spread_m())


def test_other_windows_in_the_batch_change_nothing():
    windows = [window(BEND), window([(0, 5, 5)]), window(BEND[2:]), eastwards(30)]
    for one, together in zip(windows, KALMAN.forecast(windows, np.arange(194.0)), strict=True):
        assert_same(together, forecast(KALMAN, one), within=0.01)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0, 0)],
        [(-1e-3, 0, 0), (0, 500, 0)],
        [(-1e6, 0, 0), (0, 1e5, 0)],
        [(-9, 0, 0), (0, 0, 0)],
    ],
)
@pytest.mark.parametrize("sigma_m", [0.01, 3, 100_000])
def test_odd_windows_give_finite_forecasts(points, sigma_m):
    ahead = forecast(Kalman(sigma_m), window(points), np.array([0, 1, 60, 36_000.0]))
    assert np.isfinite(ahead.means_m).all()
    assert np.isfinite(ahead.std_m).all()
    assert (ahead.std_m >= 0.999 * sigma_m).all()

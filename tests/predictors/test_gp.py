import numpy as np
import pytest

from geofence import Settings
from geofence.evaluation.protocols import Fleet, whole_trip
from geofence.model.kernels import KERNELS
from geofence.model.trips import Track
from geofence.predictors.base import MOST_FIXES, window_at
from geofence.predictors.eigen import FEWEST_PER_ENTRY, LARGEST_SIZE, spectrum
from geofence.predictors.gp import GaussianProcess
from tests.builders import HOME, drive_east
from tests.engine.oracles import likelihood_shortfalls, sklearn_forecast, sklearn_models
from tests.engine.world import TRIPS

STEPS_S = Settings().steps_s
SMOOTH = "squared-exponential"
both_means = pytest.mark.parametrize("trend", [False, True], ids=["gp", "gp-mean"])


def windows_at(rate_per_min):
    return whole_trip(TRIPS[0], Settings(rate_per_min=rate_per_min)).windows(300)[1:]


def latest_window(fixes, lookback_s=300):
    return window_at(fixes, len(fixes) - 1, lookback_s, HOME, None, None)


@both_means
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("sigma_m", [3, 200])
def test_mean_variance_and_likelihood_equal_scikit_learns(kernel, trend, sigma_m):
    gp = GaussianProcess(sigma_m, kernel, trend)
    windows = windows_at(0.5)[:4] + windows_at(4)[::15]
    for window, ours in zip(windows, gp.forecast(windows, STEPS_S), strict=True):
        fit = gp.fit(window.fixes)
        theirs = sklearn_forecast(gp, window.fixes, STEPS_S, fixed=fit)
        np.testing.assert_allclose(ours.means_m, theirs.means_m, atol=1e-3)
        np.testing.assert_allclose(ours.std_m, theirs.std_m, rtol=1e-5)
        models = sklearn_models(gp, window.fixes, fixed=fit)
        likelihoods = [model.log_marginal_likelihood_value_ for model in models]
        assert fit.log_likelihood == pytest.approx(likelihoods, abs=1e-5)


@both_means
def test_fits_of_real_windows_are_as_likely_as_five_restarts(porto, trend):
    pieces = iter(Fleet().select(porto).pieces)
    for kernel, rate_per_min in [(SMOOTH, 4), *((name, 0.5) for name in KERNELS)]:
        settings = Settings(rate_per_min=rate_per_min)
        windows = [Fleet().case(next(pieces), settings).windows(300)[-1] for _ in range(2)]
        assert likelihood_shortfalls(GaussianProcess(3, kernel, trend), windows).max() < 0.05


@both_means
def test_a_forecast_does_not_depend_on_the_rest_of_its_batch(trend):
    gp, windows = GaussianProcess(3, SMOOTH, trend), windows_at(0.5) + windows_at(2)
    for window, together in zip(windows, gp.forecast(windows, STEPS_S), strict=True):
        [alone] = gp.forecast([window], STEPS_S)
        np.testing.assert_allclose(alone.means_m, together.means_m, atol=1e-4)
        np.testing.assert_allclose(alone.std_m, together.std_m, atol=1e-4)


@both_means
def test_the_origin_does_not_matter(trend):
    gp, shift_m = GaussianProcess(3, SMOOTH, trend), np.array([40_000.1, -7000.7])
    for window in windows_at(0.5):
        fixes = window.fixes
        moved = latest_window(Track(fixes.t_s, fixes.xy_m + shift_m, fixes.accuracy_m), 1e9)
        here, there = gp.forecast([window, moved], STEPS_S)
        np.testing.assert_allclose(there.means_m - shift_m, here.means_m, atol=0.01)


@both_means
def test_a_single_fix_forecasts_like_passive_wait(trend):
    window = latest_window(drive_east().track(HOME)[5:6])
    [forecast] = GaussianProcess(7, SMOOTH, trend).forecast([window], STEPS_S)
    assert (forecast.means_m == window.fixes.xy_m).all()
    assert (forecast.std_m == 7).all()


def test_the_trend_carries_a_steady_drive_on():
    window = latest_window(drive_east(step=100).track(HOME))
    [forecast] = GaussianProcess(3, SMOOTH, True).forecast([window], STEPS_S)
    assert forecast.means_m[0] == pytest.approx(np.c_[9000 + 10 * STEPS_S, 0 * STEPS_S], abs=1e-3)


@pytest.mark.parametrize(
    ("lookback_s", "expected"),
    [(300, [-300, -200, -100, 0]), (299, [-200, -100, 0]), (0, [-100, 0])],
)
def test_a_window_holds_the_look_back_and_always_two_fixes(lookback_s, expected):
    assert (
        latest_window(drive_east(step=100).track(HOME), lookback_s).fixes.t_s.tolist() == expected
    )


def test_a_dense_window_keeps_its_span_and_its_two_latest_fixes():
    t_s = latest_window(drive_east(step=1).track(HOME)).fixes.t_s
    assert len(set(t_s)) == MOST_FIXES
    assert t_s[[0, -2, -1]].tolist() == [-300, -1, 0]


@pytest.mark.parametrize("size", range(2, LARGEST_SIZE + 1))
@pytest.mark.parametrize("kernel", KERNELS)
def test_rotating_many_matrices_at_once_gives_lapacks_spectrum(kernel, size):
    random, count = np.random.default_rng(size), FEWEST_PER_ENTRY * size**2
    t_s = random.uniform(0, 300, (size, count)) / 10 ** random.uniform(0, 3.5, count)
    matrices, vectors = KERNELS[kernel](np.abs(t_s[:, None] - t_s)), random.normal(size=t_s.shape)
    values, rotated = spectrum(matrices, vectors)
    assert np.sort(values.T) == pytest.approx(np.linalg.eigvalsh(matrices.T), abs=1e-12)
    solved = np.linalg.solve(matrices.T + 0.01 * np.eye(size), vectors.T[..., None])[..., 0]
    assert (rotated**2 / (values + 0.01)).sum(axis=0) == pytest.approx(
        (solved * vectors.T).sum(axis=1)
    )

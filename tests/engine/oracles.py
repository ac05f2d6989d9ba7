"""Slow, plain versions of the engine's parts. Tests and benchmarks compare against them."""

import warnings
from collections import Counter
from itertools import pairwise

import numpy as np
from scipy.special import ndtr
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern, RationalQuadratic

from geofence.evaluation.visits import find_visits
from geofence.model.trips import Tracks
from geofence.predictors.forecast import Forecast

LENGTH_BOUNDS = (10, 3000)
SKLEARN_KERNELS = {
    "squared-exponential": lambda length: RBF(length, LENGTH_BOUNDS),
    "matern-3/2": lambda length: Matern(length, LENGTH_BOUNDS, nu=1.5),
    "matern-5/2": lambda length: Matern(length, LENGTH_BOUNDS, nu=2.5),
    "rational-quadratic": lambda length: RationalQuadratic(length, 1, LENGTH_BOUNDS, "fixed"),
}


def prior_mean(fixes, trend, t_s):
    if not trend:
        return np.tile(fixes.xy_m.mean(axis=0), (len(t_s), 1))
    slope, intercept = np.polyfit(fixes.t_s[-2:], fixes.xy_m[-2:], 1)
    return intercept + np.outer(t_s, slope)


def sklearn_models(gp, fixes, restarts=0, fixed=None):
    """scikit-learn's model of each axis: optimised, or at the hyperparameters of a `fixed` fit."""
    residuals = fixes.xy_m - prior_mean(fixes, gp.trend, fixes.t_s)
    models = []
    for axis, values in enumerate(residuals.T):
        guess = np.clip(values.std(), 2, 40_000), 100
        sigma_f, length = (fixed.sigma_f_m[axis], fixed.length_s[axis]) if fixed else guess
        model = GaussianProcessRegressor(
            ConstantKernel(sigma_f**2, (1, 50_000**2)) * SKLEARN_KERNELS[gp.kernel](length),
            alpha=gp.sigma_m**2,
            optimizer=None if fixed else "fmin_l_bfgs_b",
            n_restarts_optimizer=restarts,
            random_state=0,
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            models.append(model.fit(fixes.t_s[:, None], values))
    return models


def sklearn_forecast(gp, fixes, steps_s, restarts=0, fixed=None):
    models = sklearn_models(gp, fixes, restarts, fixed)
    mean, std = np.transpose([m.predict(steps_s[:, None], True) for m in models], (1, 2, 0))
    mean += prior_mean(fixes, gp.trend, steps_s)
    return Forecast(np.ones(1), mean[None], np.hypot(std, gp.sigma_m)[None])


def likelihood_shortfalls(gp, windows):
    """For each window, how far its worse axis's log likelihood is below that of five restarts."""

    def likelihoods(window, **how):
        models = sklearn_models(gp, window.fixes, **how)
        return np.array([model.log_marginal_likelihood_value_ for model in models])

    fits = ((window, gp.fit(window.fixes)) for window in windows)
    return np.array([max(likelihoods(w, restarts=5) - likelihoods(w, fixed=f)) for w, f in fits])


def every_cell(grid, forecast):
    """p_R(t) of each cell in the order of their numbers, shape (cells, T)."""
    columns, rows = (np.arange(grid.first[axis, 0], grid.last[axis, 0] + 1) for axis in (0, 1))
    centres = np.stack(np.meshgrid(columns, rows, indexing="ij"), axis=-1) * grid.cell_m
    offsets = centres.reshape(-1, 1, 1, 2) - forecast.means_m
    half = grid.cell_m / 2
    sides = ndtr((offsets + half) / forecast.std_m) - ndtr((offsets - half) / forecast.std_m)
    return forecast.weights @ (sides[..., 0] * sides[..., 1])


def first_worthwhile(p, payoff):
    """The paper's rule for curves (N, T): each one's second to act, or infinity."""
    acts = payoff.beta * p + payoff.delta * (1 - p) > payoff.alpha * p
    return np.where(acts.any(axis=1), acts.argmax(axis=1), np.inf)


def paper_outcomes(fixes_s, planned_s, visits):
    """The paper's realized value for one fence. `planned_s` has one time for each interval."""
    t_in, t_out = visits[0] if visits else (np.inf, np.inf)
    counts = Counter()
    for (start, end), planned in zip(pairwise(fixes_s), planned_s, strict=True):
        if planned > end:
            counts["misses"] += start < t_out <= end
        elif t_in <= planned <= t_out:
            return [1, counts["false acts"], 0]
        else:
            counts["false acts"] += 1
    return [0, counts["false acts"], counts["misses"]]


def once_outcomes(fixes_s, planned_s, visits, cooldown_s):
    """The hits, false acts and misses of one deployed fence."""
    acts = []
    for end, planned in zip(fixes_s[1:], planned_s, strict=True):
        cooled = not acts or (cooldown_s is not None and planned >= acts[-1] + cooldown_s)
        if planned <= end and cooled and planned not in acts:
            acts.append(planned)
    hits = sum(any(t_in <= t <= t_out for t_in, t_out in visits) for t in acts)
    ended = any(t_out < np.inf for _, t_out in visits)
    return [hits, len(acts) - hits, int(ended and not hits)]


def score_every_cell(case, grid, forecasts, payoff):
    """The paper's and the deployed outcomes of a case, summed over all cells."""
    fixes_s = case.fixes.t_s[case.fixes.t_s >= case.scored_from_s]
    steps = np.array([first_worthwhile(every_cell(grid, f), payoff) for f in forecasts])
    planned_s = steps.T + fixes_s[:-1]
    found = find_visits(grid, Tracks([case.track])).since(np.array([case.scored_from_s]))
    paper, once = np.zeros(3), np.zeros(3)
    for cell in {*np.flatnonzero(np.isfinite(planned_s).any(axis=1)), *found.fence}:
        own = found[found.fence == cell]
        visits = list(zip(own.start_s, own.end_s, strict=True))
        paper += paper_outcomes(fixes_s, planned_s[cell], visits)
        once += once_outcomes(fixes_s, planned_s[cell], visits, None)
    return {"paper": paper, "once": once}

"""The objective: the log probability that a predictor gives to squares that hold the truth."""

import numpy as np
from autograd.extend import defvjp, primitive
from autograd.tracer import getval

from geofence.arrays import Array
from geofence.predictors import history, kalman
from geofence.predictors.history import Branches, Matches, ranked
from geofence.predictors.kalman import Gaussians, manoeuvre_features, mixture
from geofence.predictors.likeness import pass_features
from geofence.predictors.network import Network, adjustments
from geofence.predictors.passes import Passes, find_passes
from geofence.predictors.routes import Roads
from training.examples import Examples, Targets

LEAST_MASS = 1e-6


class TracedPasses(Passes):
    """autograd has no sum by groups. This one is linear and symmetric, so its own adjoint."""

    pooled = primitive(Passes.pooled)


defvjp(TracedPasses.pooled, lambda _, passes, values: passes.pooled, argnums=[1])


class KalmanProblem:
    adjustments = kalman.ADJUSTMENTS

    def __init__(self, examples: Examples) -> None:
        self.examples, self.features = examples, manoeuvre_features(examples.motion)

    def mass(self, network: Network, targets: Targets) -> Array:
        """Each window's mass in its targets, (B, T)."""
        forecasts = mixture(self.examples.motion, network(self.features), targets.t_s)
        window = np.arange(len(forecasts))[:, None]
        each = targets.mass(Gaussians(forecasts.offsets_m, forecasts.std_m), window)
        return (forecasts.weights[..., None] * each).sum(axis=1)


class HistoryProblem:
    adjustments = history.ADJUSTMENTS

    def __init__(self, examples: Examples, roads: Roads, fitted_kalman: Network) -> None:
        self.examples, self.fitted_kalman = examples, fitted_kalman
        self.plain, passes = KalmanProblem(examples), find_passes(roads, examples.windows)
        self.passes = TracedPasses(**vars(passes))
        self.features = np.ascontiguousarray(pass_features(passes, examples.motion))

    def mass(self, network: Network, targets: Targets) -> Array:
        """Each window's mass in its targets, (B, T). Kalman has the weight that is left over."""
        motion, t_s = self.examples.motion, targets.t_s
        plain = self.plain.mass(self.fitted_kalman, targets)
        # Only the likeliest passes have a slope, so the others are ruled out without tracing.
        untraced = Network([getval(layer) for layer in network.layers])
        rows = ranked(self.passes, motion, untraced(self.features))[0]
        matches = Matches.best(self.passes[rows], motion, network(self.features[rows]))
        adjusted = adjustments(matches.outputs, t_s).swapaxes(1, 2)
        branches, window = Branches(matches, motion, t_s).adjusted(adjusted), matches.passes.window
        each = targets.mass(Gaussians(*(values.swapaxes(1, 2) for values in branches)), window)
        belongs = np.arange(len(plain))[:, None] == window
        return plain + belongs @ (matches.weights[:, None] * (each - plain[window]))


Problem = KalmanProblem | HistoryProblem


def log_likelihood(layers: list[Array], problem: Problem, targets: Targets) -> float:
    """Summed over the moments that the trips lasted."""
    # autograd's list makes a new object at each look-up, and a network tells layers by identity.
    mass = problem.mass(Network(list(layers)), targets)
    return np.log(mass[targets.lasted] + LEAST_MASS).sum()

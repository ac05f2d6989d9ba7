"""The objective: the log probability that a predictor gives to squares that hold the truth."""

from dataclasses import fields

import numpy as np
from autograd.extend import defvjp, primitive
from autograd.tracer import getval

from geofence.arrays import Array
from geofence.predictors import history, kalman, routine
from geofence.predictors.clues import Moments
from geofence.predictors.history import Branches, History, Matches, ranked
from geofence.predictors.kalman import Gaussians, manoeuvre_features, mixture
from geofence.predictors.likeness import pass_features
from geofence.predictors.network import Network, adjustments
from geofence.predictors.passes import Passes, find_passes
from geofence.predictors.routine import Candidates, OwnBranches, split
from geofence.predictors.runs import RunIndex
from training.examples import Examples, Targets

LEAST_MASS = 1e-6


class TracedPasses(Passes):
    """autograd has no sum by groups. These are linear and symmetric, so their own adjoints."""

    pooled = primitive(Passes.pooled)
    pooled_by_route = primitive(Passes.pooled_by_route)


defvjp(TracedPasses.pooled, lambda _, passes, values: passes.pooled, argnums=[1])
defvjp(TracedPasses.pooled_by_route, lambda _, passes, values: passes.pooled_by_route, argnums=[1])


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

    def __init__(self, examples: Examples, roads: RunIndex, fitted_kalman: Network) -> None:
        passes = find_passes(roads, examples.windows)
        self._hold(examples, passes, pass_features(passes, examples.motion), fitted_kalman)

    def _hold(self, examples: Examples, passes: Passes, features: Array, kalman: Network) -> None:
        self.examples, self.plain, self.fitted_kalman = examples, KalmanProblem(examples), kalman
        self.passes = TracedPasses(*(getattr(passes, field.name) for field in fields(passes)))
        self.features = np.ascontiguousarray(features)

    def mass(self, network: Network, targets: Targets) -> Array:
        """Each window's mass in its targets, (B, T). Kalman has the weight that is left over."""
        motion, t_s = self.examples.motion, targets.t_s
        plain = self.plain.mass(self.fitted_kalman, targets)
        # Only the likeliest passes have a slope, so the others are ruled out without tracing.
        untraced = Network([getval(layer) for layer in network.layers])
        rows = ranked(self.passes, motion, self._outputs(untraced, slice(None)))[0]
        best = Matches.best(self.passes[rows], motion, self._outputs(network, rows))
        matches, branches = self._branches(best, t_s)
        adjusted = branches.adjusted(adjustments(matches.outputs, t_s).swapaxes(1, 2))
        window = matches.passes.window
        each = targets.mass(Gaussians(*(values.swapaxes(1, 2) for values in adjusted)), window)
        belongs = np.arange(len(plain))[:, None] == window
        return plain + belongs @ (matches.weights[:, None] * (each - plain[window]))

    def _outputs(self, network: Network, rows: Array | slice) -> Array:
        return network(self.features[rows])

    def _branches(self, matches: Matches, t_s: Array) -> tuple[Matches, Branches]:
        return matches, Branches(matches, self.examples.motion, t_s)


class RoutineProblem(HistoryProblem):
    adjustments = routine.ADJUSTMENTS

    def __init__(self, examples: Examples, found: Candidates, fitted_kalman: Network) -> None:
        self._hold(examples, found.passes, found.features, fitted_kalman)
        self.usual = found.usual

    @classmethod
    def of(cls, examples: Examples, past: History) -> "RoutineProblem | None":
        found = Candidates.of(past, Moments(examples.windows, past.routes.own), examples.motion)
        return found and cls(examples, found, past.kalman.network)

    def _outputs(self, network: Network, rows: Array | slice) -> Array:
        return self.usual[rows] + network(self.features[rows])

    def _branches(self, matches: Matches, t_s: Array) -> tuple[Matches, Branches]:
        paced = split(matches)
        return paced, OwnBranches(paced, self.examples.motion, t_s)


Problem = KalmanProblem | HistoryProblem


def log_likelihood(layers: list[Array], problem: Problem, targets: Targets) -> float:
    """Summed over the moments that the trips lasted."""
    # autograd's list makes a new object at each look-up, and a network tells layers by identity.
    mass = problem.mass(Network(list(layers)), targets)
    return np.log(mass[targets.lasted] + LEAST_MASS).sum()

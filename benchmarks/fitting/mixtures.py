"""Each predictor as a mixture whose components are rows of a network's input."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from benchmarks.fitting.examples import Batch, Targets
from geofence.arrays import Array
from geofence.predictors import history, kalman
from geofence.predictors.history import Branches, Matches
from geofence.predictors.likeness import clues
from geofence.predictors.network import Network, dials
from geofence.predictors.passes import find_passes
from geofence.predictors.routes import Roads


class Mixture(NamedTuple):
    """P components of B windows. `mass` takes their dials, and gives (P, T) masses in the targets.

    `rest` (B, T) is the mass of whatever takes the weight that they leave over.
    """

    traits: Array
    window: Array
    weights: Array
    mass: Callable[[Array], Array]
    rest: Array


class Manoeuvres:
    dials = kalman.DIALS

    def __init__(self, batch: Batch) -> None:
        self.batch, self.traits = batch, kalman.traits(batch.motion)

    def mixture(self, network: Network, targets: Targets) -> Mixture:
        weights = softmax(network(self.traits)[:, 0].reshape(-1, len(kalman.SIDE)), axis=1)
        window = np.indices(weights.shape)[0]

        def mass(turned: Array) -> Array:
            gaussians = kalman.manoeuvres(self.batch.motion, targets.t_s, turned)
            return targets.mass(gaussians, window).reshape(window.size, -1)

        nothing = np.zeros(targets.lasted.shape)
        return Mixture(self.traits, window.ravel(), weights.ravel(), mass, nothing)


class PastTrips:
    dials = history.DIALS

    def __init__(self, batch: Batch, roads: Roads, fitted_kalman: Network) -> None:
        self.batch, self.passes = batch, find_passes(roads, batch.windows)
        self.traits = clues(self.passes, batch.motion).astype(np.float32)
        self.manoeuvres, self.kalman = Manoeuvres(batch), fitted_kalman

    def mixture(self, network: Network, targets: Targets) -> Mixture:
        matches = Matches.best(self.passes, self.batch.motion, network(self.traits))
        branches, window = Branches(matches, self.batch.motion, targets.t_s), matches.passes.window
        plain = self.manoeuvres.mixture(self.kalman, targets)
        rest = total_mass(plain, plain.mass(dials(self.kalman(plain.traits), targets.t_s)))

        def mass(turned: Array) -> Array:
            return targets.mass(branches.turned(turned), window)

        return Mixture(self.traits[matches.rows], window, matches.weights, mass, rest)


def total_mass(mixture: Mixture, each: Array) -> Array:
    """Each window's mass in its targets (B, T), given its components'."""
    total = mixture.rest.copy()
    np.add.at(total, mixture.window, mixture.weights[:, None] * (each - total[mixture.window]))
    return total

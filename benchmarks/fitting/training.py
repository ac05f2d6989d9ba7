"""Fit a network so that its mixtures give a high probability to squares that hold the truth."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from tqdm import trange

from benchmarks.fitting.examples import Targets
from benchmarks.fitting.fleets import SEED
from benchmarks.fitting.mixtures import Manoeuvres, PastTrips, total_mass
from geofence.arrays import Array
from geofence.predictors.network import TERMS, Network, dials, powers

HIDDEN = (24, 24)
LEARNING_RATE, WEIGHT_DECAY = 0.005, 0.02
NUDGE = 1e-5
LEAST_MASS = 1e-6

Problem = Manoeuvres | PastTrips


def train(problems: Sequence[Problem], steps: int) -> Network:
    """AdamW from a seeded start, with a learning rate that falls to zero."""
    random = np.random.default_rng(SEED)
    sizes = [problems[0].traits.shape[1], *HIDDEN, 1 + TERMS * problems[0].dials]
    network = Network([random.normal(0, n**-0.5, (n + 1, m)) for n, m in pairwise(sizes)])
    network.layers[-1] *= 0.1
    means = [np.zeros_like(layer) for layer in network.layers]
    squares = [np.ones_like(layer) for layer in network.layers]
    for step in trange(steps, disable=None):
        problem = problems[int(random.integers(len(problems)))]
        _, slopes = log_likelihood(problem, network, problem.batch.targets(random))
        for layer, mean, square, slope in zip(network.layers, means, squares, slopes, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            change = mean / np.sqrt(square + 1e-8) - WEIGHT_DECAY * layer
            layer += LEARNING_RATE * (1 - step / steps) * change
    return network


def log_likelihood(
    problem: Problem, network: Network, targets: Targets
) -> tuple[float, list[Array]]:
    """With its gradient for each layer.

    A dial moves only its own component, so one nudge gives its slope for all of them at once. That
    keeps the fit to the predictors' own code.
    """
    mixture = problem.mixture(network, targets)
    *inputs, outputs = network.signals(mixture.traits)
    turned = dials(outputs, targets.t_s)
    each = mixture.mass(turned)
    total = total_mass(mixture, each) + LEAST_MASS
    leverage = mixture.weights[:, None] * (targets.lasted / total)[mixture.window]
    by_output = [(leverage * (each - total[mixture.window])).sum(axis=1)]
    for dial in np.eye(len(turned)):
        slope = (mixture.mass(turned + NUDGE * dial[:, None, None]) - each) / NUDGE
        by_output.append((leverage * slope) @ powers(targets.t_s).T)

    error, slopes = np.column_stack(by_output), []
    for layer, signal in zip(network.layers[::-1], inputs[::-1], strict=True):
        slopes.append(np.vstack([signal.T @ error, error.sum(axis=0)]))
        error = error @ layer[:-1].T * (1 - signal**2)
    return float(np.log(total[targets.lasted]).sum()), slopes[::-1]

"""Fit a network by gradient ascent on the likelihood."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from autograd import grad
from tqdm import trange

from geofence.predictors.network import TERMS, Network
from training.likelihood import Problem, log_likelihood
from training.sets import SEED

HIDDEN = (32, 32)
LEARNING_RATE, WEIGHT_DECAY = 0.005, 0.02


def fit(problems: Sequence[Problem], steps: int) -> Network:
    """AdamW from a seeded start, with a learning rate that falls to zero.

    autograd's own Adam has neither the weight decay nor the falling rate.
    """
    random = np.random.default_rng(SEED)
    sizes = [problems[0].features.shape[1], *HIDDEN, 1 + TERMS * problems[0].adjustments]
    layers = [random.normal(0, n**-0.5, (n + 1, m)) for n, m in pairwise(sizes)]
    layers[-1] *= 0.1
    means = [np.zeros_like(layer) for layer in layers]
    squares = [np.ones_like(layer) for layer in layers]
    for step in trange(steps, disable=None):
        problem = problems[int(random.integers(len(problems)))]
        slopes = grad(log_likelihood)(layers, problem, problem.examples.targets(random))
        for layer, mean, square, slope in zip(layers, means, squares, slopes, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            change = mean / np.sqrt(square + 1e-8) - WEIGHT_DECAY * layer
            layer += LEARNING_RATE * (1 - step / steps) * change
    return Network(layers)

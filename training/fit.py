"""Fit a network by gradient ascent."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from autograd import grad
from numpy.random import Generator
from tqdm import trange

from geofence.arrays import Array
from geofence.predictors.network import TERMS, Network
from training.examples import Targets
from training.likelihood import Problem, decisive_score, log_likelihood
from training.sets import SEED

STEPS_PER_PROBLEM = 14


class Recipe(NamedTuple):
    hidden: tuple[int, ...]
    learning_rate: float
    weight_decay: float
    objective: Callable[[list[Array], Any, Targets, Generator], float]


LIKELIEST = Recipe((32, 32), 0.005, 0.02, lambda *given: log_likelihood(*given[:3]))
DECISIVE = Recipe((64, 64), 0.004, 0.05, decisive_score)


def fit(
    problems: Sequence[Problem],
    steps: int,
    recipe: Recipe = LIKELIEST,
    later: Iterable[Problem] = (),
) -> Network:
    """AdamW from a seeded start, with a learning rate that falls to zero.

    autograd's own Adam has neither the weight decay nor the falling rate. Each of the `later`
    problems in turn takes the place of the oldest, so they need not all fit in memory.
    """
    random = np.random.default_rng(SEED)
    pool, later = deque(problems, len(problems)), iter(later)
    sizes = [problems[0].features.shape[1], *recipe.hidden, 1 + TERMS * problems[0].adjustments]
    layers = [random.normal(0, n**-0.5, (n + 1, m)) for n, m in pairwise(sizes)]
    layers[-1] *= 0.1
    means = [np.zeros_like(layer) for layer in layers]
    squares = [np.ones_like(layer) for layer in layers]
    for step in trange(steps, disable=None):
        pool.extend(islice(later, step % STEPS_PER_PROBLEM == 0))
        problem = pool[int(random.integers(len(pool)))]
        slopes = grad(recipe.objective)(layers, problem, problem.examples.targets(random), random)
        for layer, mean, square, slope in zip(layers, means, squares, slopes, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            change = mean / np.sqrt(square + 1e-8) - recipe.weight_decay * layer
            layer += recipe.learning_rate * (1 - step / steps) * change
    return Network(layers)

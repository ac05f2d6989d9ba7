"""The array type of all annotations, and small helpers for arrays of runs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def run_starts(labels: Array) -> Array:
    """True at each element that differs from the one before it, and at the first."""
    starts = np.ones(len(labels), dtype=bool)
    starts[1:] = labels[1:] != labels[:-1]
    return starts


def runs(starts: Array) -> list[slice]:
    """The slices that begin wherever `starts` is true."""
    edges = [*np.flatnonzero(starts).tolist(), len(starts)]
    return [slice(begin, end) for begin, end in zip(edges, edges[1:], strict=False)]

"""A quicker slope for indexing. autograd's own is `np.add.at`, which took a third of a fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from autograd.core import SparseObject, vspace
from autograd.extend import defvjp
from autograd.numpy.numpy_boxes import ArrayBox
from scipy.sparse import csc_array

from geofence.arrays import Array


def quicken_indexing() -> None:
    defvjp(ArrayBox.__getitem__, _slope_of_indexing)


def _slope_of_indexing(_: Array, whole: Array, index: Any) -> Callable[[Array], SparseObject]:
    space = vspace(whole)
    return lambda slope: SparseObject(space, lambda total: _added(total, index, slope))


def _added(total: Array, index: Any, slope: Array) -> Array:
    parts = index if isinstance(index, tuple) else (index,)
    if not any(isinstance(part, np.ndarray | list) for part in parts):  # Nothing is taken twice.
        total[index] += slope
    elif total.ndim == 2 and isinstance(index, np.ndarray) and index.shape == slope.shape[:1]:
        rows, count = np.arange(len(total))[index], len(slope)
        taken = np.ones(count, slope.dtype), rows, np.arange(count + 1)
        total += csc_array(taken, (len(total), count)) @ slope
    else:
        np.add.at(total, index, slope)
    return total

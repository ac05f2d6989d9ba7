"""Eigenvalues of very many, very small symmetric matrices.

LAPACK takes them one at a time. Jacobi's rotations take the same step in all of them at once, which
is several times faster.
"""

from itertools import combinations

import numpy as np

from geofence.arrays import Array

# LAPACK is the faster for larger matrices, and for fewer than this many for each entry of one.
LARGEST_SIZE, FEWEST_PER_ENTRY = 6, 25
MOST_SWEEPS = 12
SETTLED = 1e-13  # Of what is left off the diagonal, for entries of about 1.


def spectrum(matrices: Array, vectors: Array) -> tuple[Array, Array]:
    """The eigenvalues (n, ...) of matrices (n, n, ...), and vectors (n, ...) in each eigenbasis."""
    size = len(matrices)
    if size > LARGEST_SIZE or matrices[0, 0].size < FEWEST_PER_ENTRY * size**2:
        values, bases = np.linalg.eigh(np.moveaxis(matrices, (0, 1), (-2, -1)))
        rotated = (np.moveaxis(vectors, 0, -1)[..., None, :] @ bases)[..., 0, :]
        return np.moveaxis(values, -1, 0).copy(), np.moveaxis(rotated, -1, 0).copy()
    pairs = list(combinations(range(size), 2))
    diagonal, rotated = [matrices[n, n] for n in range(size)], list(vectors)
    above = {pair: matrices[pair] for pair in pairs}
    for _ in range(MOST_SWEEPS):
        if all(np.abs(entries).max() < SETTLED for entries in above.values()):
            break
        for p, q in pairs:
            entry, apart = above[p, q], 0.5 * (diagonal[q] - diagonal[p])
            tan = entry / (
                apart + np.copysign(np.sqrt(apart * apart + entry * entry) + 1e-100, apart)
            )
            cos = 1 / np.sqrt(1 + tan * tan)
            sin, moved = tan * cos, tan * entry
            diagonal[p], diagonal[q], above[p, q] = (
                diagonal[p] - moved,
                diagonal[q] + moved,
                0 * entry,
            )
            rotated[p], rotated[q] = _turned(rotated[p], rotated[q], cos, sin)
            for r in set(range(size)) - {p, q}:
                rp, rq = (min(r, p), max(r, p)), (min(r, q), max(r, q))
                above[rp], above[rq] = _turned(above[rp], above[rq], cos, sin)
    return np.array(diagonal), np.array(rotated)


def _turned(x: Array, y: Array, cos: Array, sin: Array) -> tuple[Array, Array]:
    return cos * x - sin * y, sin * x + cos * y

"""Finding the few of many places on the globe that lie near a point."""

import numpy as np

from geofence.arrays import Array, slices

PAIRS_AT_ONCE = 200_000
SLACK_M = 1.0  # Squares of Earth-centred metres are rounded to well under this.


class BallIndex:
    """Balls in Earth-centred metres. One matrix product tests 10,000 of them in microseconds."""

    def __init__(self, centres_m: Array, radii_m: Array) -> None:
        squares = (centres_m**2).sum(axis=1) - radii_m**2
        self._terms = np.vstack([-2 * centres_m.T, -2 * radii_m, squares])

    def touching(self, centres_m: Array, radii_m: Array) -> tuple[Array, Array]:
        """The pairs of a given ball and an indexed one that touch, ordered by the given one."""
        radii_m, balls = radii_m + SLACK_M, max(self._terms.shape[1], 1)
        terms = np.column_stack([centres_m, radii_m, np.ones(len(radii_m))])
        limits = (radii_m**2 - (centres_m**2).sum(axis=1))[:, None]
        found = [
            part.start * balls + np.flatnonzero(terms[part] @ self._terms <= limits[part])
            for part in slices(len(terms), PAIRS_AT_ONCE // balls)
        ]
        return np.divmod(np.concatenate([np.empty(0, np.int64), *found]), balls)

"""Gaussian masses to within 5e-5, in single precision, which NumPy does many at a time.

docs/method.md derives them. Means and deviations have the two axes first.
"""

from functools import cache
from itertools import accumulate

import numpy as np

from geofence.arrays import Array, slices
from geofence.geometry.probability import Quadrature, disc_mass

TOLERANCE = 1e-4  # No curve is further than this from the exact one.
SINGLE = np.float32
# Φ(z) is ½ + ½ tanh(z × this polynomial in z²), to 2e-6. A least-squares fit, highest power first.
CDF_POLYNOMIAL = (1.46645037e-06, -3.73383348e-05, -8.48854295e-05, 0.036388009, 0.797871116)
# For Gaussians at least this many radii wide, so many points on a disc's rim are enough.
RIM_WIDTHS = 1.0, 0.45, 0.24, 0.13, 0.08, 0.05, 0.03
RIM_POINTS = 8, 13, 20, 33, 52, 80, 138
RIM_VALUES_AT_ONCE = 40_000
DEEP_SIGMAS = 4.8  # A Gaussian has under 1e-5 of its mass further from its mean.
SHARPEST = 0.01  # In radii. Single precision cannot place a narrower Gaussian on the rim.
QUADRATURES_AT_ONCE = 4000  # Their nodes then stay in the processor's cache.
_nodes, _weights = np.polynomial.legendre.leggauss(6)
ANGLE_NODES, ANGLE_WEIGHTS = (_nodes[3:] ** 2).tolist(), (_weights[3:] / (2 * np.pi)).tolist()


def normal_cdf(z: Array) -> Array:
    return 0.5 + 0.5 * _twice_central(z)


COARSE = Quadrature(normal_cdf, 4.3, *np.polynomial.legendre.leggauss(14))


def box_mass(low: Array, high: Array) -> Array:
    """Between corners (2, ...) that are given in deviations from the mean."""
    sides = _twice_central(high) - _twice_central(low)
    return 0.25 * sides[0] * sides[1]


def unit_disc_mass(means: Array, std: Array) -> Array:
    """(2, N) in, (N,) out."""
    both = np.concatenate([means, std], dtype=SINGLE)
    x2, y2, across_x2, across_y2 = both * both
    apart2, narrowest = x2 + y2, np.minimum(both[2], both[3])
    outside = np.sqrt(apart2) - 1
    # The disc lies behind its nearest tangent, and holds a smaller disc around a mean inside it.
    across2 = (x2 * across_x2 + y2 * across_y2) / (apart2 + SINGLE(1e-12))
    is_deep = outside < -DEEP_SIGMAS * np.maximum(both[2], both[3])
    left = (outside <= COARSE.sigmas * np.sqrt(across2)) & ~is_deep
    mass, on_rim = is_deep.astype(SINGLE), []
    for least_std in RIM_WIDTHS:
        suits = left & (narrowest >= least_std)
        left ^= suits
        on_rim.append(suits.nonzero()[0])
    rows = np.concatenate(on_rim)
    mass[rows] = _around_the_rim(both.take(rows, 1), [*map(len, on_rim)])
    if not left.any():
        return mass
    rows = np.flatnonzero(left & (narrowest >= SHARPEST))
    for part in slices(len(rows), QUADRATURES_AT_ONCE):
        # So few nodes need the wider axis first, and a disc is the same with its axes swapped.
        some = both.take(rows[part], 1).reshape(2, 2, -1)
        some = np.where(some[1, 0] < some[1, 1], some[:, ::-1], some)
        mass[rows[part]] = disc_mass(some[0], some[1], COARSE)
    if len(rows := np.flatnonzero(left & (narrowest < SHARPEST))):
        mass[rows] = disc_mass(means[:, rows].astype(float), std[:, rows].astype(float))
    return mass


def triangle_mass(height: Array, start: Array, end: Array) -> Array:
    """The standard normal's mass between the origin and an edge, signed as `height` is.

    The edge lies `height` away, and runs from `start` to `end` as measured from its nearest point.
    """
    distance = np.maximum(np.abs(height), 1e-9)
    across = _twice_central(distance)
    return np.sign(height) * (
        _right_triangle_mass(distance, across, end) - _right_triangle_mass(distance, across, start)
    )


def _right_triangle_mass(distance: Array, across: Array, along: Array) -> Array:
    """By quadrature if it is slim at the origin, and otherwise as a box less a slim one."""
    length = np.abs(along)
    longer = np.maximum(distance, length)
    slope = np.minimum(distance, length) / longer
    slope_squared, exponent = slope * slope, -0.5 * np.minimum(longer, 6) ** 2
    slim = np.zeros_like(slope)
    for node, weight in zip(ANGLE_NODES, ANGLE_WEIGHTS, strict=True):
        stretch = 1 + node * slope_squared
        beyond = np.exp(exponent * stretch)
        beyond /= stretch
        beyond *= weight
        slim -= beyond
    slim *= slope
    slim += np.arctan(slope) * (0.5 / np.pi)
    is_wide = (length > distance).astype(SINGLE)
    return np.sign(along) * (slim + is_wide * (0.25 * across * _twice_central(length) - 2 * slim))


def _twice_central(z: Array) -> Array:
    """2 Φ(z) − 1."""
    z = z.astype(SINGLE, copy=False).clip(-6, 6)
    squared = z * z
    total = CDF_POLYNOMIAL[0] * squared
    for coefficient in CDF_POLYNOMIAL[1:-1]:
        total += coefficient
        total *= squared
    total += CDF_POLYNOMIAL[-1]
    total *= z
    return np.tanh(total, out=total)


def _around_the_rim(gaussians: Array, counts: list[int]) -> Array:
    """Green's theorem makes the mass a smooth integral around the rim, where even steps are best.

    `gaussians` has the rows x, y and their deviations: `counts` of them for each of RIM_POINTS.
    """
    means, std = gaussians[:2], gaussians[2:]
    terms, sums = np.empty((6, means.shape[1]), SINGLE), np.empty((3, means.shape[1]), SINGLE)
    scale = np.divide(1, std * std, out=terms[:2])
    np.multiply(np.multiply(scale, means, out=terms[2:4]), means, out=terms[4:])
    for points, count, end in zip(RIM_POINTS, counts, accumulate(counts), strict=True):
        (to_halves, to_sums), size = _rim(points), RIM_VALUES_AT_ONCE // points
        for first in range(end - count, end, size):
            part = slice(first, min(first + size, end))
            np.matmul(to_sums, _swept(to_halves @ terms[:, part]), out=sums[:, part])
    whole, along_x, along_y = sums
    return np.abs(whole - means[0] * along_x - means[1] * along_y) / (std[0] * std[1])


def _swept(halves: Array) -> Array:
    """(eˣ − 1) / x from x / 2, which it changes. Unlike exp, tanh needs no guard at either end."""
    halves -= SINGLE(1e-20)
    swept = np.tanh(halves)
    halves *= 1 - swept
    swept /= halves
    return swept


@cache
def _rim(points: int) -> tuple[Array, Array]:
    """The matrices that give half the Gaussian's exponent at each point, and three sums of them."""
    angles = (np.arange(points) + 0.5) * 2 * np.pi / points
    x, y, one = np.cos(angles), np.sin(angles), np.ones(points)
    to_halves = np.column_stack([-x * x, -y * y, 2 * x, 2 * y, -one, -one]) / 4
    return to_halves.astype(SINGLE), (np.array([one, x, y]) / (2 * points)).astype(SINGLE)

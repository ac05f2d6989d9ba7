"""Gaussian masses to within 5e-5, in single precision, which NumPy does many at a time.

docs/method.md derives them. Means and deviations have the two axes first.
"""

from functools import cache
from math import factorial

import numpy as np

from geofence.arrays import Array, slices
from geofence.geometry.probability import Quadrature, disc_mass

TOLERANCE = 1e-4  # No curve is further than this from the exact one.
SINGLE = np.float32
# Φ(z) is ½ + ½ tanh(z × this polynomial in z²), to 2e-6. A least-squares fit, highest power first.
CDF_POLYNOMIAL = (1.46645037e-06, -3.73383348e-05, -8.48854295e-05, 0.036388009, 0.797871116)
# For Gaussians at least this many radii wide, a disc's series needs only this many terms.
SERIES_TERMS = ((2.5, 2), (1.0, 5), (0.5, 10))
SERIES_BLUR = 0.15  # The variance, in radii squared, at which the series converges soonest.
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
    mass, narrowest = np.zeros(means.shape[1], SINGLE), np.minimum(*std)
    left = np.less(np.abs(means), 1 + COARSE.sigmas * std)
    left = left[0] & left[1]
    single_means, single_std = means.astype(SINGLE), std.astype(SINGLE, copy=False)
    for least_std, terms in SERIES_TERMS:
        rows = np.flatnonzero(left & (narrowest >= least_std))
        if len(rows):
            mass[rows] = _disc_series(single_means.take(rows, 1), single_std.take(rows, 1), terms)
            left &= narrowest < least_std
    rows = np.flatnonzero(left & (narrowest >= SHARPEST))
    for part in slices(len(rows), QUADRATURES_AT_ONCE):
        some = rows[part]
        # So few nodes need the wider axis first, and a disc is the same with its axes swapped.
        both = np.array([single_means.take(some, 1), single_std.take(some, 1)])
        both = np.where(both[1, 0] < both[1, 1], both[:, ::-1], both)
        mass[some] = disc_mass(both[0], both[1], COARSE)
    if len(rows := np.flatnonzero(left & (narrowest < SHARPEST))):
        mass[rows] = disc_mass(means[:, rows], std[:, rows].astype(float))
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


def _disc_series(means: Array, std: Array, terms: int) -> Array:
    """The disc as a blur of the Gaussian, and corrections in Laguerre polynomials of each axis."""
    scale = 0.5 / (std * std + SERIES_BLUR)
    exponent = means * means * scale
    laguerre = np.empty((terms + 1, *scale.shape), SINGLE)
    laguerre[0], laguerre[1] = 1, scale * (0.5 - exponent)
    for n in range(1, terms):
        following = (2 * n + 0.5 - exponent) * laguerre[n]
        following -= (n - 0.5) * scale * laguerre[n - 1]
        np.multiply(following, scale, out=laguerre[n + 1])
        laguerre[n + 1] *= 1 / (n + 1)
    series = np.einsum("in,in->n", _series_weights(terms) @ laguerre[:, 0], laguerre[:, 1])
    return np.sqrt(scale[0] * scale[1]) * np.exp(-exponent[0] - exponent[1]) * series


@cache
def _series_weights(terms: int) -> Array:
    """From the Taylor series of the disc's Fourier transform, over that of the blur."""
    orders = range(terms + 1)
    disc = [(-1) ** n / (factorial(n) * factorial(n + 1)) for n in orders]
    unblur = [(2 * SERIES_BLUR) ** n / factorial(n) for n in orders]
    taylor = np.convolve(disc, unblur)[: terms + 1] * [factorial(n) for n in orders]
    return np.pad(taylor, (0, terms))[np.add.outer(orders, orders)].astype(SINGLE)

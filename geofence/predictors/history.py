"""Forecasts from where past trips went next: roads and their speeds, learnt with no map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from geofence.arrays import Array
from geofence.predictors.base import Window
from geofence.predictors.forecast import Forecast
from geofence.predictors.kalman import Gaussians, Kalman, axes, small_batches
from geofence.predictors.likeness import clues, gait_mismatch
from geofence.predictors.motion import Fixes, Motion, follow
from geofence.predictors.network import Network, dials
from geofence.predictors.passes import Passes, find_passes, lowest
from geofence.predictors.routes import Routes

FITTED = Network.load("history")
DIALS = 6
MOST_BRANCHES = 24
LEAST_WEIGHT = 1e-3
SURPRISE = 0.04  # Kalman's least weight: however many went one way, the user may go another.
GAIT_PENALTY = 15.0
DISAGREEMENT = 0.2  # The share of a pass's lead over the others that counts as doubt.
LOST = 0.35  # Doubt, for each metre beyond the place where a pass ended.
MERGING_S = 20.0  # How soon a branch leaves the fix for its pass's road.
# Branches are worked out at these times, and are straight in between.
KNOTS_S = np.append(np.arange(0, 240, 5.0), 240 * 1.04 ** np.arange(140))


class Matches(NamedTuple):
    """The passes most like their windows, with their `rows` among all and the network's `outputs`.

    What the `weights` of a window's passes leave over is Kalman's.
    """

    passes: Passes
    rows: Array
    outputs: Array
    weights: Array

    @classmethod
    def best(cls, passes: Passes, motion: Motion, outputs: Array) -> "Matches":
        log_odds = outputs[:, 0] - GAIT_PENALTY * gait_mismatch(passes, motion)
        rows = lowest(-log_odds, passes.window, MOST_BRANCHES)
        window, odds = passes.window[rows], np.exp(log_odds[rows])
        weights = odds / (1 + np.bincount(window, odds)[window])
        kept = weights > LEAST_WEIGHT * 1e-3
        return cls(passes[rows[kept]], rows[kept], outputs[rows[kept]], weights[kept])


@dataclass(frozen=True, eq=False)
class History:
    kalman: Kalman
    routes: Routes
    network: Network = FITTED

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        roads = self.routes.roads
        if roads is None:
            yield from self.kalman.forecast(windows, steps_s)
            return
        knots_s = KNOTS_S[: np.searchsorted(KNOTS_S, steps_s[-1], side="right") + 1]
        for batch in small_batches(windows, steps_s):
            motion = follow(Fixes.of(batch, self.kalman.sigma_m))
            passes = find_passes(roads, batch)
            matches = Matches.best(passes, motion, self.network(clues(passes, motion)))
            found = Branches(matches, motion, knots_s).turned(dials(matches.outputs, knots_s))
            for number, plain in enumerate(self.kalman.onward(motion, steps_s)):
                rows = (matches.passes.window == number) & (matches.weights > LEAST_WEIGHT)
                own = Forecast(matches.weights[rows], found.means_m[rows], found.std_m[rows])
                yield _joined(plain, own, knots_s, steps_s) if rows.any() else plain


class Branches:
    """One Gaussian for each match, which follows that pass's road."""

    def __init__(self, matches: Matches, motion: Motion, t_s: Array) -> None:
        self.passes, window = matches.passes, matches.passes.window
        moved_m, self.variance_m2 = (column[window] for column in motion.ahead(t_s))
        shares = matches.weights / np.bincount(window, matches.weights)[window]
        own_m, crowd_m = self.passes.covered_m(t_s), np.zeros((len(motion.state), len(t_s)))
        np.add.at(crowd_m, window, shares[:, None] * own_m)
        self.guesses_m = own_m, crowd_m[window], np.abs(moved_m)
        self.here_m = self.passes.place_m(np.zeros(1))
        self.start_m = motion.state[window, :1] - self.here_m * np.exp(-t_s / MERGING_S)
        self.noise_m2 = motion.noise_m2[window, None]

    def turned(self, turned: Array) -> Gaussians:
        """Each goes as far as a blend of three guesses: its pass's, all passes', the filter's."""
        crowd, filtered, pace, along, across = np.exp(turned[:-1])
        own_m, crowd_m, filtered_m = self.guesses_m
        ahead_m = (own_m + crowd * crowd_m + filtered * filtered_m) / (1 + crowd + filtered)
        ahead_m *= pace**0.25

        # Doubt about the distance spreads a branch along its road, and hardly across it.
        doubt_m = np.sqrt(self.variance_m2 * along / 4 + (DISAGREEMENT * (own_m - crowd_m)) ** 2)
        slow_m, middle_m, fast_m = (
            self.passes.place_m(np.maximum(ahead_m + side * doubt_m, 0)) for side in (-1, 0, 1)
        )
        beyond_m = np.maximum(ahead_m - self.passes.room_m(1), 0)
        onward = (middle_m - self.here_m) / (np.abs(middle_m - self.here_m) + 100)
        means_m = (slow_m + 2 * middle_m + fast_m) / 4 + expit(turned[-1]) * beyond_m * onward
        round_m2 = self.variance_m2 * across**2 / 100 + (LOST * beyond_m) ** 2 + self.noise_m2
        along_m2 = (axes(fast_m - middle_m) ** 2 + axes(slow_m - middle_m) ** 2) / 2
        return Gaussians(axes(self.start_m + means_m), np.sqrt(along_m2 + round_m2[..., None]))


def _joined(plain: Forecast, own: Forecast, knots_s: Array, steps_s: Array) -> Forecast:
    """Kalman's components first, then the branches, which are given at the knots."""
    below = np.searchsorted(knots_s, steps_s, side="right") - 1
    share = ((steps_s - knots_s[below]) / np.diff(knots_s)[below])[:, None]

    def at_steps(values: Array) -> Array:
        return values.take(below, axis=1) + share * np.diff(values, axis=1).take(below, axis=1)

    weights = (1 - SURPRISE) * own.weights
    return Forecast(
        np.append(plain.weights * (1 - weights.sum()), weights),
        np.concatenate([plain.means_m, at_steps(own.means_m)]),
        np.concatenate([plain.std_m, at_steps(own.std_m)]),
    )

"""Forecasts from where past trips went next: roads and their speeds, learnt with no map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from geofence.arrays import Array
from geofence.forecast import Forecast
from geofence.predictors.base import Window
from geofence.predictors.constants import Constants, load
from geofence.predictors.kalman import TYPICAL_S, Kalman, centred, manoeuvres, small_batches
from geofence.predictors.motion import Fixes, Motion, follow
from geofence.predictors.passes import Passes, find_passes, gait_mismatch, likeness, lowest
from geofence.predictors.routes import Routes

FITTED = load("history")
MOST_BRANCHES = 24
LEAST_WEIGHT = 1e-3
GAIT_PENALTY = 15.0
# Branches are worked out at these times, and are straight in between.
KNOTS_S = np.append(np.arange(0, 240, 5.0), 240 * 1.04 ** np.arange(140))


class Matches(NamedTuple):
    """Passes, with a row of `clues` each (see `likeness`), and their gait mismatch."""

    passes: Passes
    clues: dict[str, Array]
    mismatch: Array

    @classmethod
    def of(cls, passes: Passes, fixes: Fixes, motion: Motion) -> "Matches":
        return cls(passes, likeness(passes, fixes, motion), gait_mismatch(passes, motion))

    def log_odds(self, constants: Constants) -> Array:
        clues = sum(constants[f"clue_{name}"] * clue for name, clue in self.clues.items())
        return clues - GAIT_PENALTY * self.mismatch

    def best(self, constants: Constants, count: int) -> "Matches":
        rows = lowest(-self.log_odds(constants), self.passes.window, count)
        clues = {name: clue[rows] for name, clue in self.clues.items()}
        return Matches(self.passes[rows], clues, self.mismatch[rows])


class Branches(NamedTuple):
    """One Gaussian a pass: `weights` (P,), complex `means_m` (P, T) and `std_m` (P, T, 2).

    What is left of a window's weight is Kalman's.
    """

    weights: Array
    means_m: Array
    std_m: Array


@dataclass(frozen=True, eq=False)
class History:
    kalman: Kalman
    routes: Routes
    constants: Constants = field(default_factory=lambda: FITTED)

    def forecast(self, windows: Sequence[Window], steps_s: Array) -> Iterator[Forecast]:
        roads = self.routes.roads
        if roads is None:
            yield from self.kalman.forecast(windows, steps_s)
            return
        knots_s = KNOTS_S[: np.searchsorted(KNOTS_S, steps_s[-1], side="right") + 1]
        for batch in small_batches(windows, steps_s):
            fixes = Fixes.of(batch, self.kalman.sigma_m)
            motion = follow(fixes, self.kalman.constants)
            matches = Matches.of(find_passes(roads, batch), fixes, motion)
            matches = matches.best(self.constants, MOST_BRANCHES)
            found = branches(matches, motion, knots_s, self.constants)
            plain = manoeuvres(motion, steps_s, self.kalman.constants).forecasts()
            for number, forecast in enumerate(plain):
                rows = (matches.passes.window == number) & (found.weights > LEAST_WEIGHT)
                own = Branches(*(column[rows] for column in found))
                yield _joined(forecast, own, knots_s, steps_s) if rows.any() else forecast


def branches(matches: Matches, motion: Motion, t_s: Array, constants: Constants) -> Branches:
    """Follow each pass's road, as far as a blend of three guesses at the distance: the pass's own,
    the average of all passes, and the Kalman filter's."""
    passes, window = matches.passes, matches.passes.window
    log_odds = matches.log_odds(constants)
    odds = np.exp(np.clip(log_odds, -60, 60))
    log_total = np.log(np.bincount(window, odds)[window])
    shares = odds / np.exp(log_total)
    weights = shares * expit(constants["trust"][0] + constants["trust"][1] * log_total)

    moved_m, variance_m2 = (column[window] for column in motion.ahead(t_s))
    traits = [
        np.ones(len(window)),
        matches.clues["sure"],
        matches.clues["oncoming"],
        np.tanh(matches.clues["last_pace"]),
        np.tanh(log_odds / 4),
        matches.clues["fast"] - 0.7,
    ]
    lateness = centred(t_s, TYPICAL_S)

    def linear(row: Array) -> Array:
        return sum(map(np.multiply, row[1:], traits))[:, None] + row[0] * lateness

    own_m = passes.covered_m(t_s)
    crowd_m = np.zeros((len(motion.state), len(t_s)))
    np.add.at(crowd_m, window, shares[:, None] * own_m)
    crowd_m = crowd_m[window]
    crowd, filtered = (np.exp(linear(constants[name])) for name in ("crowd", "filtered"))
    ahead_m = (own_m + crowd * crowd_m + filtered * np.abs(moved_m)) / (1 + crowd + filtered)
    ahead_m *= np.exp(linear(constants["pace"]))

    # Doubt about the distance spreads a branch along its road, and hardly across it.
    spread_m = np.sqrt(variance_m2)
    doubt_m = np.hypot(
        spread_m * np.exp(linear(constants["along"])), constants["disagreement"] * (own_m - crowd_m)
    )
    slow_m, middle_m, fast_m = (
        passes.place_m(np.maximum(ahead_m + side * doubt_m, 0)) for side in (-1, 0, 1)
    )
    here_m = passes.place_m(np.zeros(1))
    beyond_m = np.maximum(ahead_m - passes.room_m(1), 0)
    onward = (middle_m - here_m) / (np.abs(middle_m - here_m) + 100)
    offsets_m = (slow_m + 2 * middle_m + fast_m) / 4 + constants["beyond"][0] * beyond_m * onward
    offsets_m -= here_m * np.exp(-t_s / constants["merging_s"])
    across_m2 = variance_m2 * np.exp(2 * linear(constants["across"]))
    across_m2 += (constants["beyond"][1] * beyond_m) ** 2
    along_m2 = (_axes(fast_m - middle_m) ** 2 + _axes(slow_m - middle_m) ** 2) / 2
    std_m = np.sqrt(along_m2 + (across_m2 + motion.noise_m2[window, None])[..., None])
    return Branches(weights, motion.state[window, :1] + offsets_m, std_m)


def _joined(plain: Forecast, own: Branches, knots_s: Array, steps_s: Array) -> Forecast:
    """Kalman's components first, then the branches."""
    below = np.searchsorted(knots_s, steps_s, side="right") - 1
    share = ((steps_s - knots_s[below]) / np.diff(knots_s)[below])[:, None]

    def at_steps(values: Array) -> Array:
        return values.take(below, axis=1) + share * np.diff(values, axis=1).take(below, axis=1)

    return Forecast(
        np.append(plain.weights * (1 - own.weights.sum()), own.weights),
        np.concatenate([plain.means_m, at_steps(_axes(own.means_m))]),
        np.concatenate([plain.std_m, at_steps(own.std_m)]),
    )


def _axes(points: Array) -> Array:
    return np.ascontiguousarray(points)[..., None].view(float)

"""A sample's forecasts, fitted once, so that any matrix or threshold is only scored."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from cachetools import LRUCache

from geofence.analysis.tuning.sample import Sample
from geofence.arrays import Array
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.cases import Curves
from geofence.evaluation.outlook import PER_CASE, Outlook
from geofence.evaluation.scoring import outcomes
from geofence.evaluation.summary import Bootstrap, Estimate
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.predictors import PREDICTORS
from geofence.predictors.routes import Routes

PER_TRIPS = 1000  # Every figure is for this many trips.
FLOORS = (0.02, 0.002, 0.0001, 0.0)  # Few, so that a slider seldom calls for a new study.
FEW_FENCES = 20
CHUNK = 20
KEPT_COUNTS = 400

# Told the share of a stage that is done, and what that stage is.
Progress = Callable[[float, str], None]
Item = TypeVar("Item")


def silent(share: float, stage: str) -> None:
    """The progress of work that nobody watches."""


def tracked(items: Sequence[Item], progress: Progress, stage: str) -> Iterator[Item]:
    for done, item in enumerate(items):
        progress(done / len(items), stage)
        yield item


def floor_for(*choices: Settings, fences: int = 0) -> float:
    """The highest floor that keeps every curve on which any of these ordinary matrices acts.

    A few fences make so few curves that they can afford the second floor from the start.
    """
    thresholds = [s.payoff.floor for s in choices]
    thresholds += [s.threshold for s in choices if s.threshold is not None]
    floors = FLOORS[1:] if 0 < fences <= FEW_FENCES else FLOORS
    return max(floor for floor in floors if floor <= min(thresholds))


@dataclass(frozen=True)
class Outcome:
    """For PER_TRIPS trips, scored as deployed (`once`). `gain` is over Passive Wait."""

    hits: float
    false_acts: float
    misses: float
    value: float
    gain: Estimate

    @classmethod
    def of(cls, counts: Array, passive: Array, payoff: Payoff, estimate: Bootstrap) -> "Outcome":
        """From each trip's hits, false acts and misses, and the same for Passive Wait."""
        worth = PER_TRIPS * np.array([payoff.beta, payoff.delta, payoff.alpha])
        hits, false_acts, misses = (PER_TRIPS * counts.mean(axis=0)).tolist()
        value = float(counts.mean(axis=0) @ worth)
        return cls(hits, false_acts, misses, value, estimate((counts - passive) @ worth))


class Study:
    """Serves settings that differ from `settings` only in matrix, threshold and cool-down.

    Sessions may share one: they then share the fitting, and an interrupted fit resumes.
    """

    def __init__(self, sample: Sample, settings: Settings, routes: Routes, floor: float) -> None:
        self.sample, self.settings, self.routes, self.floor = sample, settings, routes, floor
        self.estimate = Bootstrap([case.trip.driver for case in sample.cases])
        self._parts: dict[str, list[Outlook]] = {}
        self._outlooks: dict[str, Outlook] = {}
        self._counts: LRUCache[tuple, Array] = LRUCache(KEPT_COUNTS)
        self._fitting, self._scoring = threading.Lock(), threading.Lock()

    @property
    def visits(self) -> float:
        """Fences entered in PER_TRIPS trips."""
        return PER_TRIPS * self.sample.visits / len(self.sample.cases)

    def like(self, sample: Sample, settings: Settings) -> "Study":
        """A study of other trips, fences or forecast settings."""
        return Study(sample, settings, self.routes, self.floor)

    def only(self, wanted: Array) -> "Study":
        """A study of some of the trips, which starts with what has been fitted here."""
        part = self.like(self.sample.only(wanted), self.settings)
        shift = -PER_CASE * np.cumsum(~wanted)
        for predictor, outlook in self._outlooks.copy().items():
            kept = outlook.curves[wanted[outlook.curves.fence // PER_CASE]]
            curves = replace(kept, fence=kept.fence + shift[kept.fence // PER_CASE])
            spread_m = outlook.spread_m[wanted]
            part._outlooks[predictor] = Outlook(part.sample.truth, curves, spread_m, self.floor)
        return part

    def prepare(self, methods: Iterable[Method], progress: Progress = silent) -> None:
        for predictor in dict.fromkeys(method.predictor for method in (PASSIVE, *methods)):
            self.outlook(predictor, progress)

    def outlook(self, predictor: str, progress: Progress = silent) -> Outlook:
        while predictor not in self._outlooks:
            done = CHUNK * len(self._parts.get(predictor, ())) / len(self.sample.cases)
            progress(min(done, 1.0), f"Replaying the trips with {PREDICTORS[predictor].label}")
            with self._fitting:
                if predictor not in self._outlooks:
                    self._fit_next_chunk(predictor)
        return self._outlooks[predictor]

    def _fit_next_chunk(self, predictor: str) -> None:
        truth, parts = self.sample.truth, self._parts.setdefault(predictor, [])
        chunk = slice(CHUNK * len(parts), CHUNK * (len(parts) + 1))
        some = replace(truth, cases=truth.cases[chunk], layouts=truth.layouts[chunk])
        parts.append(Outlook.of(some, predictor, self.settings, self.routes, self.floor))
        if chunk.stop >= len(truth.cases):
            numbered = [p.curves.renumbered(n * CHUNK * PER_CASE) for n, p in enumerate(parts)]
            curves = Curves.join(numbered, len(self.settings.steps_s))
            spread_m = np.concatenate([part.spread_m for part in parts])
            self._outlooks[predictor] = Outlook(truth, curves, spread_m, self.floor)
            del self._parts[predictor]

    def counts(self, method: Method, settings: Settings) -> Array:
        """Each trip's hits, false acts and misses, shape (trips, 3)."""
        # Both rules see an ordinary matrix only through its threshold.
        threshold = round(method.deciding_payoff(settings).floor, 12)
        if threshold < self.floor:
            raise ValueError(f"A threshold of {threshold} needs a study with a lower floor.")
        outlook, key = self.outlook(method.predictor), (method, threshold, settings.cooldown_s)
        with self._scoring:
            if key not in self._counts:
                tally = outlook.tally(method, settings)
                self._counts[key] = outcomes(tally, "once").astype(np.float32)
            return self._counts[key].astype(float)

    def outcome(
        self, method: Method, settings: Settings, estimate: Bootstrap | None = None
    ) -> Outcome:
        counts, passive = self.counts(method, settings), self.counts(PASSIVE, settings)
        return Outcome.of(counts, passive, settings.payoff, estimate or self.estimate)

"""The best way to run the fences: chosen on half of the drivers, and reported on the others."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from geofence import limits
from geofence.arrays import Array
from geofence.errors import InputError
from geofence.experiments.protocol import is_tuning_driver
from geofence.experiments.summary import Bootstrap
from geofence.methods import ALL_METHODS, PASSIVE, Method
from geofence.settings import Settings, cutoff_s, forecasting_part
from geofence.tuning.sample import Sample
from geofence.tuning.study import Outcome, Progress, Study, silent, tracked
from geofence.tuning.sweeps import THRESHOLDS
from geofence.wording import counted

CANDIDATES = tuple(method for method in ALL_METHODS if method.predictor != PASSIVE.predictor)
LEAST_IN_A_HALF = 5  # A bootstrap over fewer says nothing.
EPSILONS = (0.05, 0.2, 0.5)
LOOKBACKS_S = (150.0, 300.0, 600.0)


class Verdict(Enum):
    SWITCH = auto()
    SWITCH_FOR_CAP = auto()  # It earns no more than Passive Wait, but Passive Wait breaks the cap.
    NOT_PROVEN = auto()
    PASSIVE_BEST = auto()
    CAP_UNMET = auto()


@dataclass(frozen=True)
class Choice:
    method: Method
    settings: Settings
    outcome: Outcome


@dataclass(frozen=True, eq=False)
class Halves:
    """`choosing` marks the cases to choose on. `units` names each case's driver, or its trip."""

    choosing: Array
    units: Array
    by_driver: bool

    @classmethod
    def of(cls, sample: Sample) -> "Halves":
        trips = [case.trip for case in sample.cases]
        drivers = np.array([trip.driver for trip in trips])
        names, nth = np.unique([trip.id for trip in trips], return_inverse=True)
        for halves in (
            cls(np.array([is_tuning_driver(trip) for trip in trips]), drivers, by_driver=True),
            cls(nth % 2 == 0, names[nth], by_driver=False),
        ):
            if min(halves.sizes) >= LEAST_IN_A_HALF:
                return halves
        raise InputError(
            f"A recommendation needs at least {2 * LEAST_IN_A_HALF} trips, half to choose on and "
            f"half to check the choice. It has {len(names)}."
        )

    @property
    def sizes(self) -> tuple[int, int]:
        return len(set(self.units[self.choosing])), len(set(self.units[~self.choosing]))

    @property
    def description(self) -> str:
        chosen, checked = self.sizes
        if self.by_driver and not all(unit.startswith("trip ") for unit in self.units):
            trips = counted(int((~self.choosing).sum()), "trip")
            return f"Chosen on {chosen} drivers, then measured on {checked} others ({trips})."
        return (
            f"Chosen on {chosen} trips, then measured on {checked} others. Too few drivers are "
            "known to keep them apart, so other people's trips may differ."
        )


@dataclass(frozen=True)
class Recommendation:
    """`best` led on the choosing half. Its outcome, and `passive`'s, are on the other half."""

    verdict: Verdict
    best: Choice
    passive: Choice
    cap: float | None
    basis: str

    @property
    def choice(self) -> Choice:
        switch = self.verdict in (Verdict.SWITCH, Verdict.SWITCH_FOR_CAP)
        return self.best if switch else self.passive


def recommend(
    study: Study, settings: Settings, cap: float | None = None, progress: Progress = silent
) -> Recommendation:
    """`cap` is the most false acts in PER_TRIPS trips.

    The rate, the position error and the cool-down are facts or policy, and stay as they are.
    """
    halves = Halves.of(study.sample)
    settings = replace(settings, threshold=None)
    study.prepare(CANDIDATES, progress)
    choosing = study.only(halves.choosing)
    best = _choose(choosing, settings, cap, progress)

    checking = study.only(~halves.choosing)
    if forecasting_part(best.settings) != forecasting_part(settings):
        checking = checking.like(checking.sample, best.settings)
    checking.prepare([best.method], progress)
    estimate = Bootstrap(halves.units[~halves.choosing].tolist())
    checked = replace(best, outcome=checking.outcome(best.method, best.settings, estimate))
    passive = Choice(PASSIVE, settings, checking.outcome(PASSIVE, settings))

    if not _within(best.outcome, cap):
        verdict = Verdict.CAP_UNMET
    elif best.method == PASSIVE:
        verdict = Verdict.PASSIVE_BEST
    elif checked.outcome.gain.sign > 0:
        verdict = Verdict.SWITCH
    elif not _within(choosing.outcome(PASSIVE, settings), cap):
        verdict = Verdict.SWITCH_FOR_CAP
    else:
        verdict = Verdict.NOT_PROVEN
    return Recommendation(verdict, checked, passive, cap, halves.description)


def _choose(study: Study, settings: Settings, cap: float | None, progress: Progress) -> Choice:
    """Every method and threshold first. Then, for the leader, one setting at a time."""

    def rank(choice: Choice) -> tuple[bool, float]:
        fits = _within(choice.outcome, cap)
        return fits, choice.outcome.value if fits else -choice.outcome.false_acts

    def best_threshold(fitted: Study, method: Method, tried: Settings) -> Choice:
        fitted.prepare([method], progress)
        variants = [replace(tried, threshold=threshold) for threshold in (None, *THRESHOLDS)]
        return max((Choice(method, v, fitted.outcome(method, v)) for v in variants), key=rank)

    methods = tracked(CANDIDATES, progress, "Trying every method and threshold")
    best = max((best_threshold(study, method, settings) for method in methods), key=rank)
    for field in ("epsilon", "lookback_s"):
        for tried in _alternatives(best.settings, field):
            refitted = study.like(study.sample, tried)
            best = max(best, best_threshold(refitted, best.method, tried), key=rank)
    # Ties go to the first, and so to what is simplest.
    return max(Choice(PASSIVE, settings, study.outcome(PASSIVE, settings)), best, key=rank)


def _alternatives(settings: Settings, field: str) -> Iterator[Settings]:
    if field == "lookback_s":
        yield from (
            replace(settings, lookback_s=s) for s in LOOKBACKS_S if s != settings.lookback_s
        )
        return
    # The sample was sized for the present cutoff, so a much longer one would not fit.
    longest_s = min(2.5 * settings.cutoff_s, limits.CUTOFF_S)
    for epsilon in EPSILONS:
        if epsilon != settings.epsilon and cutoff_s(settings.rate_per_min, epsilon) <= longest_s:
            yield replace(settings, epsilon=epsilon)


def _within(outcome: Outcome, cap: float | None) -> bool:
    return cap is None or outcome.false_acts <= cap + 1e-9

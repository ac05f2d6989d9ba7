"""The best way to run the fences: chosen on half of the drivers, and reported on the others."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from geofence import limits
from geofence.analysis.tuning.halves import Halves
from geofence.analysis.tuning.study import Outcome, Progress, Study, silent, tracked
from geofence.analysis.tuning.sweeps import THRESHOLDS
from geofence.decision.methods import ALL_METHODS, PASSIVE, Method
from geofence.evaluation.summary import Bootstrap
from geofence.model.settings import Settings, cutoff_s, forecasting_part

CANDIDATES = tuple(method for method in ALL_METHODS if method.predictor != PASSIVE.predictor)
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


class Adviser:
    """Remembers what it has tried, so that another cap, or an interrupted search, costs little.

    The rate, the position error and the cool-down are facts or policy, and stay as they are.
    """

    def __init__(self, study: Study, settings: Settings) -> None:
        self._study, self._settings = study, replace(settings, threshold=None)
        self._halves = Halves.of(study.sample)
        self._trials: dict[tuple[Method, Settings], list[Choice]] = {}
        self._checking: dict[Settings, Study] = {}

    def recommend(self, cap: float | None = None, progress: Progress = silent) -> Recommendation:
        """`cap` is the most false acts in PER_TRIPS trips."""
        self._study.prepare(CANDIDATES, progress)
        choosing = self._study.only(self._halves.choosing)
        baseline = Choice(PASSIVE, self._settings, choosing.outcome(PASSIVE, self._settings))
        # Ties go to the first, and so to what is simplest.
        best = _best([baseline, self._best_forecast(choosing, cap, progress)], cap)
        checked, passive = (self._checked(choice, progress) for choice in (best, baseline))
        if not _within(best.outcome, cap):
            verdict = Verdict.CAP_UNMET
        elif best.method == PASSIVE:
            verdict = Verdict.PASSIVE_BEST
        elif checked.outcome.gain.sign > 0:
            verdict = Verdict.SWITCH
        elif not _within(baseline.outcome, cap):
            verdict = Verdict.SWITCH_FOR_CAP
        else:
            verdict = Verdict.NOT_PROVEN
        return Recommendation(verdict, checked, passive, cap, self._halves.description)

    def _best_forecast(self, study: Study, cap: float | None, progress: Progress) -> Choice:
        """Every method and threshold first. Then, for the leader, one setting at a time."""
        methods = tracked(CANDIDATES, progress, "Step 1 of 4: trying every method and threshold")
        best = _best((c for m in methods for c in self._tried(study, m, self._settings)), cap)
        for alternatives in _other_cutoffs, _other_lookbacks:
            for stage, settings in alternatives(best.settings):
                refit = study.like(study.sample, settings)
                choices = self._tried(refit, best.method, settings, _named(progress, stage))
                best = _best([best, *choices], cap)
        return best

    def _tried(
        self, study: Study, method: Method, settings: Settings, progress: Progress = silent
    ) -> list[Choice]:
        """A choice for each threshold, the implied one first."""
        key = method, replace(settings, threshold=None)
        if key not in self._trials:
            study.prepare([method], progress)
            variants = [replace(settings, threshold=t) for t in (None, *THRESHOLDS)]
            self._trials[key] = [Choice(method, v, study.outcome(method, v)) for v in variants]
        return self._trials[key]

    def _checked(self, choice: Choice, progress: Progress) -> Choice:
        """The same choice, with its outcome on the other half."""
        others, fitting = ~self._halves.choosing, forecasting_part(choice.settings)
        if fitting not in self._checking:
            half = self._study.only(others)
            is_fitted = fitting == forecasting_part(half.settings)
            self._checking[fitting] = half if is_fitted else half.like(half.sample, fitting)
        study = self._checking[fitting]
        study.prepare([choice.method], _named(progress, "Step 4 of 4: checking on the other half"))
        estimate = Bootstrap(self._halves.units[others].tolist())
        return replace(choice, outcome=study.outcome(choice.method, choice.settings, estimate))


def _best(choices: Iterable[Choice], cap: float | None) -> Choice:
    """The highest value within the cap or, failing that, the fewest false acts."""

    def rank(choice: Choice) -> tuple[bool, float]:
        fits = _within(choice.outcome, cap)
        return fits, choice.outcome.value if fits else -choice.outcome.false_acts

    return max(choices, key=rank)


def _other_cutoffs(settings: Settings) -> Iterator[tuple[str, Settings]]:
    # The sample was sized for the present cutoff, so a much longer one would not fit.
    longest_s = min(2.5 * settings.cutoff_s, limits.CUTOFF_S)
    for epsilon in EPSILONS:
        ahead_s = cutoff_s(settings.rate_per_min, epsilon)
        if epsilon != settings.epsilon and ahead_s <= longest_s:
            stage = f"Step 2 of 4: forecasting {ahead_s:,.0f} s ahead"
            yield stage, replace(settings, epsilon=epsilon)


def _other_lookbacks(settings: Settings) -> Iterator[tuple[str, Settings]]:
    for lookback_s in LOOKBACKS_S:
        if lookback_s != settings.lookback_s:
            stage = f"Step 3 of 4: looking back {lookback_s:,.0f} s"
            yield stage, replace(settings, lookback_s=lookback_s)


def _named(progress: Progress, stage: str) -> Progress:
    return lambda share, _: progress(share, stage)


def _within(outcome: Outcome, cap: float | None) -> bool:
    return cap is None or outcome.false_acts <= cap + 1e-9

"""Averages per trip, with 95% intervals from a bootstrap over drivers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.description import Result
from geofence.evaluation.measures import LATE_CATCHES, SPREAD_M
from geofence.evaluation.scoring import SCORINGS, Count, value
from geofence.model.payoff import Payoff
from geofence.wording import number

RESAMPLES = 1000
MOST_GROUPS = 2000  # More drivers are pooled into this many groups, which bounds memory.


class Estimate(NamedTuple):
    """A mean and its 95% interval. The interval is NaN when there is only one trip."""

    mean: float
    low: float
    high: float

    @classmethod
    def among(cls, mean: float, resampled: Array) -> "Estimate":
        return cls(mean, *np.quantile(resampled, [0.025, 0.975]).tolist())

    @property
    def sign(self) -> int:
        """+1 or −1 if the interval excludes zero, else 0."""
        return int(self.low > 0) - int(self.high < 0)

    def times(self, factor: float) -> "Estimate":
        return Estimate(*(factor * part for part in self))

    def text(self, *, sign: bool = False) -> str:
        mean, low, high = (number(part, sign=sign) for part in self)
        return mean if np.isnan(self.low) else f"{mean} ({low} to {high})"


class Bootstrap:
    """Resamples whole drivers, or trips if there is only one driver. The draws are fixed."""

    def __init__(self, drivers: Sequence[str]) -> None:
        names, group = np.unique(drivers, return_inverse=True)
        self._group = (group if len(names) > 1 else np.arange(len(group))) % MOST_GROUPS
        groups = self._group.max() + 1
        shares = np.full(groups, 1 / groups)
        self._draws = np.random.default_rng(0).multinomial(groups, shares, RESAMPLES).astype(float)
        self._trips = self._draws @ np.bincount(self._group)

    def __call__(self, per_trip: Array, per: Array | None = None) -> Estimate:
        """For a paired comparison, pass the differences. With `per`, it is a ratio of sums."""
        mean = float(per_trip.mean() if per is None else per_trip.sum() / per.sum())
        if len(per_trip) < 2:
            return Estimate(mean, np.nan, np.nan)
        means = self.sums(per_trip) / (self._trips if per is None else self.sums(per))
        return Estimate.among(mean, means)

    def sums(self, per_trip: Array) -> Array:
        """In each resample."""
        return np.asarray(self._draws @ np.bincount(self._group, per_trip))


@dataclass(frozen=True)
class Summary:
    """Per trip. `value` and `gain` (over Passive Wait) are keyed by scoring; counts are `once`."""

    method: Method
    value: dict[str, Estimate]
    gain: dict[str, Estimate]
    hits: float
    false_acts: float
    misses: float
    visits: float
    late_catches: float
    acts: Estimate
    paper_acts: Estimate
    spread_m: Estimate
    delay_s: float | None


def values(run: Result, method: Method, payoff: Payoff, scoring: str) -> Array:
    """What each piece earned, averaged over its thinnings."""
    return value(run.of(method, payoff), payoff, scoring).mean(axis=1)


def summarise(run: Result, payoff: Payoff | None = None) -> list[Summary]:
    """One summary for each method that the evaluation asked for."""
    matrix = payoff or run.evaluation.settings.payoff
    estimate = Bootstrap(run.drivers)

    def of(method: Method) -> Summary:
        tally = run.of(method, matrix).mean(axis=1)
        mean = tally.mean(axis=0).tolist()
        earned = {scoring: values(run, method, matrix, scoring) for scoring in SCORINGS}
        return Summary(
            method,
            value={scoring: estimate(earned[scoring]) for scoring in SCORINGS},
            gain={s: estimate(earned[s] - values(run, PASSIVE, matrix, s)) for s in SCORINGS},
            hits=mean[Count.HITS],
            false_acts=mean[Count.FALSE_ACTS],
            misses=mean[Count.MISSES],
            visits=mean[Count.ENTERED],
            late_catches=mean[LATE_CATCHES],
            acts=estimate(tally[:, Count.HITS] + tally[:, Count.FALSE_ACTS]),
            paper_acts=estimate(tally[:, Count.PAPER_HITS] + tally[:, Count.PAPER_FALSE_ACTS]),
            spread_m=estimate(tally[:, SPREAD_M]),
            delay_s=mean[Count.DELAY_S] / mean[Count.HITS] if mean[Count.HITS] else None,
        )

    return [of(method) for method in dict.fromkeys(run.evaluation.methods)]

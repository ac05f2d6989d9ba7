"""What one way of running a campaign earns, in all and for a month of the user's people."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofence.analysis.campaign.question import Campaign, Option
from geofence.arrays import Array
from geofence.evaluation.ledgers import Total, hits_value, visit_value, visits_in
from geofence.evaluation.sampling import Piece
from geofence.evaluation.summary import Bootstrap, Estimate

MONTH_DAYS = 30


@dataclass(frozen=True, eq=False)
class Figures:
    """`ledgers` is (pieces, repeats). `passive` has the baseline's figures, and is None in those.

    It `is_mixed` if some people were scored with another setting than `option`'s: see Comparison.
    """

    campaign: Campaign
    option: Option
    pieces: Sequence[Piece]
    ledgers: Array
    passive: "Figures | None" = None
    is_mixed: bool = False

    @property
    def baseline(self) -> "Figures":
        return self.passive or self

    @cached_property
    def tallies(self) -> Array:
        """Shape (pieces, Total), averaged over the repeats."""
        return np.array([[ledger.tally for ledger in own] for own in self.ledgers]).mean(axis=1)

    @cached_property
    def by_fence(self) -> Array:
        """Each fence's tally over all people."""
        tally = np.zeros((len(self.campaign.fences), Total.FIXES))
        for ledger in self.ledgers.flat:
            tally[ledger.fences] += ledger.by_fence
        return tally / self.ledgers.shape[1]

    def total(self, column: Total) -> float:
        return float(self.tallies[:, column].sum())

    def a_day(self, column: Total) -> float:
        """For one person."""
        return self.total(column) / self.total(Total.DAYS)

    @property
    def people(self) -> int:
        return len(set(self.drivers))

    @cached_property
    def drivers(self) -> list[str]:
        return [piece.trip.driver for piece in self.pieces]

    @property
    def visits(self) -> float:
        return float(visits_in(self.tallies).sum())

    @property
    def messages_a_day(self) -> float:
        return self.a_day(Total.HITS) + self.a_day(Total.FALSE_ACTS)

    @property
    def asked_a_day(self) -> float:
        return self.a_day(Total.ASKED)

    @property
    def caught(self) -> float | None:
        """The share of all visits, held back or not: the same ones for any method."""
        return _share(self.total(Total.HITS), self.visits)

    @property
    def right(self) -> float | None:
        """The share of messages that were hits."""
        return _share(self.a_day(Total.HITS), self.messages_a_day)

    @property
    def right_exits(self) -> float | None:
        """The same at exit fences alone."""
        tally = self.by_fence[[fence.trigger == "exit" for fence in self.campaign.fences]].sum(0)
        return _share(tally[Total.HITS], tally[Total.HITS] + tally[Total.FALSE_ACTS])

    @property
    def unknown(self) -> float:
        """The share of these days' recorded time that lies in unknown gaps."""
        gaps_s = self.total(Total.UNKNOWN_S)
        return gaps_s / (gaps_s + self.total(Total.KNOWN_S))

    @cached_property
    def values(self) -> Array:
        """What each piece earned."""
        return visit_value(self.tallies, self.option.settings.payoff, self.campaign.fix_cost)

    @cached_property
    def cash(self) -> Array:
        """The part of `values` that reaches the accounts: sales, less the cost of messages."""
        payoff = self.option.settings.payoff
        business = self.campaign.business.matching(payoff)
        wasted = self.tallies[:, Total.FALSE_ACTS] * (business.message_cost if business else 0)
        return hits_value(self.tallies, payoff) - wasted

    @property
    def gains(self) -> Array:
        return self.values - self.baseline.values

    @cached_property
    def gain(self) -> Estimate:
        """Over Passive Wait, in all the data."""
        return self._a_person_day(self.gains).times(self.total(Total.DAYS))

    @property
    def to_a_month(self) -> float:
        """From a total over the data to a month of the user's number of people."""
        return self._month / self.total(Total.DAYS)

    @property
    def monthly_gain(self) -> Estimate:
        return self.gain.times(self.to_a_month)

    @property
    def monthly_value(self) -> Estimate:
        return self._a_person_day(self.values).times(self._month)

    @property
    def monthly_cash_gain(self) -> Estimate:
        return self._a_person_day(self.cash - self.baseline.cash).times(self._month)

    @property
    def monthly_notional_gain(self) -> Estimate:
        """From fewer misses, less the annoyance of wrong messages and the cost of asked fixes."""
        return self._a_person_day(self.gains - self.cash + self.baseline.cash).times(self._month)

    @property
    def _month(self) -> float:
        return self.campaign.business.users * MONTH_DAYS

    @cached_property
    def _bootstrap(self) -> Bootstrap:
        return self.passive._bootstrap if self.passive else Bootstrap(self.drivers)

    def _a_person_day(self, amounts: Array) -> Estimate:
        if not amounts.any():
            return Estimate(0.0, 0.0, 0.0)
        return self._bootstrap(amounts, self.tallies[:, Total.DAYS])


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None

"""Several options scored on the same people, and the choice among them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.arrays import Array
from geofence.evaluation.description import Result
from geofence.evaluation.ledgers import Total
from geofence.evaluation.runner import Runner
from geofence.evaluation.sampling import is_tuning_driver

# Picks a row from what each option gains on each of some people: shape (options, people).
Picker = Callable[[Array], int]
LEAST_IN_A_HALF = 2


def leader(gains: Array) -> int:
    """Ties go to the first."""
    return int(gains.sum(axis=1).argmax())


def wary_leader(gains: Array) -> int:
    """The first that clearly gains, and that the safest bet does not clearly beat.

    So luck neither unseats Passive Wait, nor a simple option in favour of a later one.
    """
    safe = _less_one_standard_error(gains)
    best = int(safe.argmax())
    is_as_good = (safe > 0) & (_less_one_standard_error(gains[best] - gains) <= 0)
    return int(is_as_good.argmax()) if is_as_good.any() else best


def _less_one_standard_error(gains: Array) -> Array:
    if (people := gains.shape[1]) < LEAST_IN_A_HALF:
        return -gains.any(axis=1).astype(float)
    return gains.sum(axis=1) - gains.std(axis=1, ddof=1) * np.sqrt(people)


class Comparison:
    """`results` are on the same pieces, and include the baseline's."""

    def __init__(self, campaign: Campaign, results: Mapping[Option, Result]) -> None:
        self.campaign, self.results, self.result = campaign, results, results[campaign.baseline]
        self._ledgers = {option: result.of(option.method) for option, result in results.items()}
        baseline = campaign.baseline
        self.passive = Figures(campaign, baseline, self.result.pieces, self._ledgers[baseline])
        self._figures = {baseline: self.passive}

    def __contains__(self, option: Option) -> bool:
        return option in self._ledgers

    def of(self, option: Option) -> Figures:
        if option not in self._figures:
            self._figures[option] = self._scored(option, self._ledgers[option])
        return self._figures[option]

    def best(self, options: Sequence[Option], pick: Picker = leader) -> Figures:
        """The option to deploy, which is picked on everyone.

        Its figures are never of people that it was chosen on: each half of them is scored with the
        option that is picked on the other half. That goes for keeping to the budget too.
        """
        person = np.unique(self.passive.drivers, return_inverse=True)[1]
        gains = np.array([np.bincount(person, self.of(option).gains) for option in options])

        def picked(among: Array) -> Option:
            rows = self._affordable(options, among)
            return options[rows[pick(gains[np.ix_(rows, np.unique(person[among]))])]]

        half = self._first_half
        overall, first, second = map(picked, (half | ~half, half, ~half))
        if first == second == overall or overall == self.campaign.baseline:
            return self.of(overall)
        ledgers = np.where(half[:, None], self._ledgers[second], self._ledgers[first])
        if self.passive.people > 1:
            return self._scored(overall, ledgers, is_mixed=True)
        # With nobody in one half, there is only the option that comes first.
        return self.of(options[self._affordable(options, half | ~half)[0]])

    def _affordable(self, options: Sequence[Option], among: Array) -> Array:
        """The rows of those within the budget on these pieces, or else of those nearest to it."""
        if (budget := self.campaign.fix_budget) is None:
            return np.arange(len(options))
        asked = np.array([self.of(option).tallies[among, Total.ASKED].sum() for option in options])
        allowed = budget * self.passive.tallies[among, Total.DAYS].sum()
        return np.flatnonzero(asked <= max(allowed, asked.min()))

    @cached_property
    def _first_half(self) -> Array:
        """The tuning drivers or, if that leaves too few on one side, every other person."""
        half = np.array([is_tuning_driver(piece.trip) for piece in self.result.pieces])
        person = np.unique(self.passive.drivers, return_inverse=True)[1]
        fewest = min(len(np.unique(person[side])) for side in (half, ~half))
        return half if fewest >= max(LEAST_IN_A_HALF, self.passive.people / 3) else person % 2 == 0

    def _scored(self, option: Option, ledgers: Array, *, is_mixed: bool = False) -> Figures:
        return Figures(self.campaign, option, self.result.pieces, ledgers, self.passive, is_mixed)


def compare(
    campaign: Campaign, options: Iterable[Option], runner: Runner, stage: str = ""
) -> Comparison:
    campaign.check()
    wanted = list(dict.fromkeys([campaign.baseline, *options]))
    results = runner.run(*map(campaign.evaluation, wanted), stage=stage)
    return Comparison(campaign, dict(zip(wanted, results, strict=True)))

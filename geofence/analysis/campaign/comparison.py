"""Several options scored on the same people, and the choice among them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.arrays import Array
from geofence.evaluation.description import Result
from geofence.evaluation.runner import Runner
from geofence.evaluation.sampling import is_tuning_driver

Merit = Callable[[Array], float]  # Of an option, from what it gains on each of some people.
LEAST_IN_A_HALF = 2


def earnings(gains: Array) -> float:
    return float(gains.sum())


def safe_earnings(gains: Array) -> float:
    """Less one standard error, so that luck does not unseat Passive Wait."""
    if len(gains) < LEAST_IN_A_HALF:
        return -float(gains.any())
    return float(gains.sum() - gains.std(ddof=1) * np.sqrt(len(gains)))


class Comparison:
    """`results` are on the same pieces, and include the baseline's."""

    def __init__(self, campaign: Campaign, results: Mapping[Option, Result]) -> None:
        self.campaign, self.result = campaign, results[campaign.baseline]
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

    def best(self, options: Sequence[Option], merit: Merit = earnings) -> Figures:
        """The option to deploy, which leads on everyone. Ties go to the first.

        Its figures are never of people that it was chosen on: each half of them is scored with the
        option that leads on the other half.
        """
        person = np.unique(self.passive.drivers, return_inverse=True)[1]

        def leader(among: Array) -> Option:
            def on_them(option: Option) -> float:
                return merit(np.bincount(person, self.of(option).gains)[np.unique(person[among])])

            return max(options, key=on_them)

        half = self._first_half
        overall, first, second = map(leader, (half | ~half, half, ~half))
        if first == second == overall or overall == self.campaign.baseline:
            return self.of(overall)
        ledgers = np.where(half[:, None], self._ledgers[second], self._ledgers[first])
        # With nobody in one half, there is only the option that comes first.
        return (
            self._scored(overall, ledgers, is_mixed=True)
            if self.passive.people > 1
            else self.of(options[0])
        )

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

"""One chain-wide rule at several values. The true visits stay those of the user's own fences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from geofence.analysis.campaign.answer import Answer
from geofence.analysis.campaign.comparison import Comparison
from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.evaluation.description import Evaluation, Result

# By field of the settings. A fence's own lead time stays as it is.
VALUES: dict[str, Sequence[float | None]] = {
    "widen_m": (-50.0, 0.0, 50.0, 100.0, 200.0),
    "lead_s": (0.0, 30.0, 60.0, 120.0, 300.0),
    "cap_per_day": (1, 2, 3, 5, None),
}
Varied = dict[float | None, tuple[Figures, Figures]]


def option_to_vary(answer: Answer) -> Option:
    """The advised one. Where that would only repeat Passive Wait, the best forecast."""
    is_kept = answer.advised.option == answer.campaign.baseline
    return (answer.best_forecast if is_kept and answer.best_forecast else answer.advised).option


@dataclass(frozen=True)
class Variation:
    """`field` is one of VALUES."""

    campaign: Campaign
    option: Option
    field: str

    @cached_property
    def evaluations(self) -> list[Evaluation]:
        return list(map(self.campaign.evaluation, self._options))

    def by_option(self, results: Sequence[Result]) -> dict[Option, Result]:
        return dict(zip(self._options, results, strict=True))

    def figures(self, results: Sequence[Result]) -> Varied:
        """In rising order, each value with the option's figures and Passive Wait's at that value.

        `results` are those of the `evaluations`, on the same people.
        """
        by_option, found = self.by_option(results), {}
        for value, (own, passive) in self._pairs.items():
            settings = replace(passive.settings, fix_cost=self.campaign.settings.fix_cost)
            comparison = Comparison(replace(self.campaign, settings=settings), by_option)
            found[value] = comparison.of(own), comparison.of(passive)
        return found

    @cached_property
    def _pairs(self) -> dict[float | None, list[Option]]:
        both, field = (self.option, self.campaign.baseline), self.field
        values = {*VALUES[field], *(getattr(option.settings, field) for option in both)}
        return {
            value: [option.changed(**{field: value}) for option in both]
            for value in sorted(values, key=lambda v: (v is None, v or 0))
        }

    @cached_property
    def _options(self) -> list[Option]:
        return list(dict.fromkeys([self.campaign.baseline, *chain(*self._pairs.values())]))

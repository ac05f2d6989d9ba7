"""Visits caught against asked fixes a day: for the timer, the distance rule and each forecast."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from geofence.analysis.campaign.answer import Answer, candidates
from geofence.analysis.campaign.comparison import Comparison
from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.analysis.campaign.rivals import every_setting, forecasts
from geofence.arrays import Array
from geofence.decision.methods import PASSIVE, Method


class Way(NamedTuple):
    """Who asks, and how."""

    method: Method
    ask: str


def ways_of_asking(campaign: Campaign) -> dict[Way, list[Option]]:
    """Each begins with not asking at all."""
    campaign = campaign.if_it_may_ask
    ways = [Way(PASSIVE, "timer"), Way(PASSIVE, "distance")]
    ways += [Way(method, "forecast") for method in forecasts(campaign)]
    plain = {way: campaign.plain(way.method) for way in ways}
    return {way: [own, *every_setting(campaign, own, way.ask)] for way, own in plain.items()}


def curve_stages(campaign: Campaign) -> list[list[Option]]:
    """All that the curves need: what is quick first, and then each forecast that asks."""
    ways = ways_of_asking(campaign)
    slow = [options[1:] for way, options in ways.items() if way.ask == "forecast"]
    every = dict.fromkeys(chain(candidates(campaign.if_it_may_ask), *ways.values()))
    return [[option for option in every if option.settings.ask != "forecast"], *slow]


def curve_options(campaign: Campaign) -> list[Option]:
    return list(chain(*curve_stages(campaign)))


@dataclass(frozen=True, eq=False)
class AskingCurves:
    """`answer` is the one for an app that may ask, whether or not the user's can."""

    answer: Answer

    @classmethod
    def so_far(cls, comparison: Comparison) -> "AskingCurves":
        return cls(Answer(Comparison(comparison.campaign.if_it_may_ask, comparison.results)))

    @classmethod
    def of(cls, comparison: Comparison) -> "AskingCurves | None":
        """None unless it has all the `curve_options`."""
        curves = cls.so_far(comparison)
        return curves if curves.advised else None

    @cached_property
    def advised(self) -> Figures | None:
        """None until every curve is there."""
        has_all = all(o in self.answer.comparison for o in curve_options(self.answer.campaign))
        return self.answer.advised if has_all else None

    @cached_property
    def points(self) -> dict[Way, list[Figures]]:
        """Of each curve that is there, from the fewest fixes to the most."""
        comparison = self.answer.comparison
        return {
            way: sorted(map(comparison.of, options), key=lambda figures: figures.asked_a_day)
            for way, options in ways_of_asking(comparison.campaign).items()
            if all(option in comparison for option in options)
        }

    def fixes_to_catch(self, way: Way, share: float) -> float | None:
        """The fewest a day, or None if no setting gets there."""
        fixes, caught = np.array([(f.asked_a_day, f.caught or 0) for f in self.points[way]]).T
        return on_catching(share, caught, fixes)


def on_catching(share: float, caught: Array, values: Array) -> float | None:
    """The value where a curve first catches that share. Between two points it is straight."""
    if not (enough := np.flatnonzero(caught >= share)).size:
        return None
    around = slice(max(enough[0] - 1, 0), enough[0] + 1)
    return float(np.interp(share, caught[around], values[around]))

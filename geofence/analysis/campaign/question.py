"""A campaign, and the ways of running it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geofence.decision.methods import PASSIVE, Method
from geofence.errors import InputError
from geofence.evaluation.description import Evaluation
from geofence.evaluation.ledgers import ledgers
from geofence.evaluation.people import People
from geofence.model.business import BusinessFigures
from geofence.model.calendar import DAY_S
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.settings import Settings, not_asking

LEAST_OWN_TRIPS = 5  # Fewer show no routine.
ASKING_PERSON_DAYS = 100  # A forecast that asks goes fix by fix, so a page measures fewer.
SLACK = 1.2  # So little more than was asked for is not worth a sample.


@dataclass(frozen=True)
class Option:
    """One way of running a campaign. Its settings say how far out it fires, and when it asks.

    They are what is deployed. So only one that asks has a `fix_cost`, and to one that asks by
    forecast that is the price it goes by, which need not be what the campaign is charged.
    """

    method: Method
    settings: Settings

    def changed(self, **fields: Any) -> "Option":
        return Option(self.method, replace(self.settings, **fields))

    @property
    def without_asking(self) -> "Option":
        return Option(self.method, replace(not_asking(self.settings), fix_cost=None))


@dataclass(frozen=True)
class Campaign:
    """`sample` is how many people count, or None for all. `past` has the trips to learn from."""

    dataset: Dataset
    fences: tuple[Fence, ...]
    settings: Settings
    business: BusinessFigures = BusinessFigures()  # noqa: RUF009 (it is frozen)
    protocol: People = People()  # noqa: RUF009
    sample: int | None = None
    past: Dataset | None = None

    @cached_property
    def baseline(self) -> Option:
        """What teams have today: Passive Wait, at the fence's edge, with no fix asked for."""
        return (
            Option(PASSIVE, self.settings).changed(once_per_visit=True, widen_m=0.0).without_asking
        )

    def plain(self, method: Method) -> Option:
        return Option(method, self.baseline.settings)

    @cached_property
    def has_routines(self) -> bool:
        """Whether most of these people have enough trips of their own to learn from."""
        known = (trip for each in (self.dataset, self.past) if each for trip in each.trips)
        counts = Counter(trip.driver for trip in known)
        own = [counts[person] for person in self.dataset.people]
        return bool(np.median(own) >= LEAST_OWN_TRIPS)

    @property
    def may_ask(self) -> bool:
        return self.settings.fix_cost is not None

    @property
    def fix_cost(self) -> float:
        return self.business.fix_cost if self.settings.fix_cost is None else self.settings.fix_cost

    @property
    def fix_budget(self) -> float | None:
        return self.business.fix_budget if self.may_ask else None

    @property
    def if_it_may_ask(self) -> "Campaign":
        return replace(self, settings=replace(self.settings, fix_cost=self.fix_cost))

    def evaluation(self, option: Option) -> Evaluation:
        # Elsewhere the cost changes no act, so it need not rerun any.
        price = option.settings.fix_cost if option.settings.ask == "forecast" else None
        return Evaluation(
            self.dataset,
            self.protocol,
            (option.method,),
            replace(option.settings, fix_cost=price),
            self.fences,
            sample=self.sample,
            past=self.past,
            measure=ledgers,
        )

    def within(self, person_days: int) -> "Campaign":
        """Cut down to about so many: as many people as fit, each on their first days."""
        days_seen = Counter(
            driver
            for driver, _ in {
                (trip.driver, day)
                for trip in self.dataset.trips
                for day in range(int(trip.time_s[0] // DAY_S), int(trip.time_s[-1] // DAY_S) + 1)
            }
        )
        if days_seen.total() <= SLACK * person_days:
            return self
        seen, days = np.array(list(days_seen.values())), 1
        while np.minimum(seen, days + 1).sum() <= person_days:
            days += 1
        protocol = replace(self.protocol, days=days) if days < seen.max() else self.protocol
        return replace(self, protocol=protocol, sample=person_days)

    def check(self) -> None:
        if not self.fences:
            raise InputError("A campaign needs at least one fence.")
        if self.evaluation(self.baseline).pieces:
            return
        if all(trip.time_s[-1] <= self.protocol.score_from_s for trip in self.dataset.trips):
            raise InputError("Every trip is over before the date to score from.")
        raise InputError(
            "Nothing is known of anyone's time. That needs two fixes of a person at most "
            "10 minutes apart, or at one place."
        )

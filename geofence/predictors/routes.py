"""The past trips that predictors learn from."""

import uuid
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from geofence.model.trips import Trip
from geofence.predictors.own_trips import OwnTrips
from geofence.predictors.runs import RunIndex, index_runs


class Routes:
    """As `roads` for other people, and as each person's `own`. Each is built when first needed."""

    def __init__(self, trips: Sequence[Trip], key: str = "") -> None:
        self.trips, self.key = tuple(trips), key or uuid.uuid4().hex

    def __reduce__(self) -> tuple[type["Routes"], tuple[Any, ...]]:
        return Routes, (self.trips, self.key)  # The index is larger, and quick to rebuild.

    @cached_property
    def roads(self) -> RunIndex | None:
        """None if no trip went anywhere."""
        ordered = sorted(self.trips, key=lambda t: (t.id, t.driver, t.lon.tobytes()))
        return index_runs([trip for trip in ordered if len(trip) > 1])

    @cached_property
    def own(self) -> OwnTrips:
        return OwnTrips(self.trips)


class Blend(Routes):
    """Other people's trips from one source, and people's own from another."""

    def __init__(self, others: Routes, own: OwnTrips, key: str = "") -> None:
        super().__init__(others.trips, key)
        self.others, self.own = others, own

    def __reduce__(self) -> tuple[type[Routes], tuple[Any, ...]]:
        return Blend, (self.others, self.own, self.key)

    @cached_property
    def roads(self) -> RunIndex | None:
        return self.others.roads

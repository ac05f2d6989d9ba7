"""A set of trips, with what the pages need to know about it."""

import uuid
from dataclasses import dataclass, field
from functools import cached_property

from geofence.evaluation.thinning import is_sparse
from geofence.model.fences import Fence
from geofence.model.trips import Trip
from geofence.predictors.routes import Routes


@dataclass(frozen=True, eq=False)
class Dataset:
    """`builtin` is "town" or "porto" for the public sets, and None for a user's own trips.

    `fences` are the ones it comes with. `key` identifies it in caches.
    """

    title: str
    trips: tuple[Trip, ...]
    fences: tuple[Fence, ...] = ()
    builtin: str | None = None
    credit: str = ""
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def simulated(self) -> bool:
        return self.builtin == "town"

    @cached_property
    def by_id(self) -> dict[str, Trip]:
        return {trip.id: trip for trip in self.trips}

    @cached_property
    def sparse(self) -> bool:
        return is_sparse(self.trips)

    @cached_property
    def routes(self) -> Routes:
        return Routes(self.trips)

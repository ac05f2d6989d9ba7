"""The tuning drivers' trips, and thinnings of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice

from geofence.evaluation.cases import Case
from geofence.evaluation.sampling import Piece
from geofence.evaluation.protocols import Protocol
from geofence.evaluation.sampling import is_tuning_driver
from geofence.evaluation.protocols import make_case
from geofence.evaluation.protocols import select
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors.routes import Routes

SEED = 1_000  # Other thinnings than the reported ones.


@dataclass(frozen=True, eq=False)
class Fleet:
    """No other driver's trip is here, not even as a past trip for `history`."""

    pieces: list[Piece]
    routes: Routes

    @classmethod
    def of_tuning_drivers(cls, everyones: Sequence[Trip]) -> "Fleet":
        trips = [trip for trip in everyones if is_tuning_driver(trip)]
        return cls(select(trips, Protocol()).pieces, Routes(trips))

    @classmethod
    def simulated(cls, trips: Sequence[Trip]) -> "Fleet":
        return cls([Piece(trip, 0) for trip in trips], Routes([]))

    def cases(self, settings: Settings, count: int) -> list[Case]:
        """A small fleet's trips are thinned more often, so that every fleet counts the same."""
        pieces = enumerate(islice(cycle(self.pieces), count))
        return [make_case(piece, replace(settings, seed=SEED), repeat) for repeat, piece in pieces]

"""The one sampler: pieces in a fixed, random-looking order, of which a sample is the first few."""

from collections.abc import Iterable
from dataclasses import dataclass

from geofence.evaluation.thinning import stable_number
from geofence.model.trips import Trip


@dataclass(frozen=True, eq=False)
class Piece:
    """A trip, or its unbroken part number `index`. `identity` seeds its place and its thinning."""

    trip: Trip
    index: int
    identity: str


@dataclass(frozen=True, eq=False)
class Selection:
    """The pieces of `trips` trips that count, and how many did not."""

    pieces: list[Piece]
    trips: int
    too_short: int
    too_slow: int

    @classmethod
    def of(
        cls, pieces: Iterable[Piece], trips: int, too_short: int = 0, too_slow: int = 0
    ) -> "Selection":
        shuffled = sorted(pieces, key=lambda piece: stable_number(piece.identity))
        return cls(shuffled, trips, too_short, too_slow)

    def sample(self, count: int | None) -> list[Piece]:
        """The same on any machine and in any order of the trips. A larger one holds a smaller."""
        return self.pieces[:count]


def is_tuning_driver(trip: Trip) -> bool:
    """True for a fixed half of all drivers. Choose on these, and report on the others."""
    return stable_number(trip.driver) % 2 == 0

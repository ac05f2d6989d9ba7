"""The one sampler: pieces in a fixed, random-looking order, of which a sample is the first few."""

from dataclasses import dataclass

from geofence.evaluation.thinning import stable_number
from geofence.model.trips import Trip


@dataclass(frozen=True, eq=False)
class Piece:
    """A trip, or its unbroken part number `index`. `identity` seeds its place and its thinning.

    For a person it is their first trip, with the `later` ones, and `index` is the region.
    """

    trip: Trip
    index: int
    identity: str
    later: tuple[Trip, ...] = ()

    @property
    def trips(self) -> tuple[Trip, ...]:
        return self.trip, *self.later


@dataclass(frozen=True, eq=False)
class Selection:
    """The pieces of `trips` trips that count, and how many did not."""

    pieces: list[Piece]
    trips: int
    too_short: int
    too_slow: int = 0
    copied_bytes: int = 0  # What the pieces hold that the trips do not.

    def __post_init__(self) -> None:
        self.pieces.sort(key=lambda piece: stable_number(piece.identity))

    def sample(self, count: int | None) -> list[Piece]:
        """The same on any machine and in any order of the trips. A larger one holds a smaller."""
        return self.pieces[:count]


def is_tuning_driver(trip: Trip) -> bool:
    """True for a fixed half of all drivers. Choose on these, and report on the others."""
    return stable_number(trip.driver) % 2 == 0

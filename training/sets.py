"""The trips to learn from, and thinnings of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle, islice

from geofence.evaluation.cases import Case
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.sampling import Piece, is_tuning_driver
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors.routes import Routes
from training.timelines import Timeline

SEED = 1_000  # Other thinnings than the reported ones.
PROTOCOL = Fleet()


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """`pieces` are the drives that the paper's protocol scores. `routes` has all the trips."""

    pieces: list[Piece]
    routes: Routes

    @cached_property
    def timelines(self) -> list[Timeline]:
        return Timeline.of_everyone(self.routes.trips)

    @classmethod
    def of_tuning_drivers(cls, everyones: Sequence[Trip]) -> "TrainingSet":
        """No other driver's trip is kept, not even as a past trip for `history`."""
        trips = [trip for trip in everyones if is_tuning_driver(trip)]
        return cls(PROTOCOL.select(trips).pieces, Routes(trips))

    @classmethod
    def simulated(cls, trips: Sequence[Trip]) -> "TrainingSet":
        """Every trip counts, since the protocol would drop those that stand or walk."""
        return cls([Piece(trip, 0, f"{trip.id}#0") for trip in trips], Routes(trips))

    def cases(self, settings: Settings, count: int) -> list[Case]:
        """A small set's trips are thinned more often, so that every set counts the same."""
        pieces, seeded = islice(cycle(self.pieces), count), replace(settings, seed=SEED)
        return [PROTOCOL.case(piece, seeded, repeat) for repeat, piece in enumerate(pieces)]

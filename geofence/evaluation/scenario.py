"""A scenario is all that a replay shows."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date
from functools import partial

from geofence.decision.methods import Method
from geofence.evaluation.batch import Batch, Shelf
from geofence.evaluation.cache import cached, index_of, routes_of
from geofence.evaluation.cases import Case
from geofence.evaluation.protocols import PieceRef, whole_trip
from geofence.evaluation.replay import Replay
from geofence.model.business import BusinessFigures
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.settings import Settings, forecasting_part
from geofence.model.trips import Trip

NO_FIGURES = BusinessFigures()


@dataclass(frozen=True)
class Scenario:
    """`picked` marks a trip chosen to make a point, and `piece` one opened from a fleet run.

    `business` is what the user last entered. Only the matrix in `settings` decides anything.
    With a `day`, the whole of that local day of the trip's person is shown.
    """

    dataset: Dataset
    trip_id: str
    fences: tuple[Fence, ...]
    settings: Settings
    methods: tuple[Method, Method]
    title: str = ""
    picked: bool = False
    currency: str = "$"
    piece: PieceRef | None = None
    business: BusinessFigures = NO_FIGURES
    day: date | None = None

    @property
    def trip(self) -> Trip:
        return self.dataset.by_id[self.trip_id]

    @property
    def case_key(self) -> Hashable:
        """All that the fixes and the forecasts depend on, within the dataset."""
        return self.trip_id, self.piece, forecasting_part(self.settings)

    def case(self) -> Case:
        thinned = partial(self.piece.case if self.piece else whole_trip, self.trip, self.settings)
        return cached(self.dataset, ("case", self.case_key), thinned)

    def replays(self) -> tuple[Replay, Replay]:
        dataset, shelf = self.dataset, Shelf(self.dataset.handle, self.case_key)
        index, past = index_of(dataset, self.fences), routes_of(dataset)
        batch = Batch([self.case()], self.settings, index, past, shelf, for_display=True)
        first, second = (Replay(batch, self.fences, m, self.settings) for m in self.methods)
        return first, second

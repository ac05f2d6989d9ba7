"""Which trips and fences a study is run on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geofence.decision.layouts import FenceIndex
from geofence.errors import InputError
from geofence.evaluation.cases import Case
from geofence.evaluation.outlook import Truth
from geofence.evaluation.protocols import Protocol, make_case, select
from geofence.evaluation.replay import whole_trip
from geofence.evaluation.summary import too_few
from geofence.evaluation.thinning import stable_number
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.wording import counted

GRID = Protocol()
SQUARES = f"a grid of {GRID.cell_m / 1000:g} km squares"
FEW_VISITS = 30
GRID_CELLS = 1500  # Around a city trip.
MOST_TRIPS = 2000
MOST_FIXES = 3000  # Bounds the wait.
MOST_VALUES = 8_000_000  # Of p_R(t) under one predictor. Bounds the memory.


@dataclass(frozen=True, eq=False)
class Sample:
    """`truth` is about the user's `fences` or, when `on_grid`, about the paper's grid."""

    truth: Truth
    fences: Sequence[Fence]
    on_grid: bool
    trips_loaded: int
    can_grow: bool  # Whether usable trips were left out to save time and memory.

    @property
    def cases(self) -> Sequence[Case]:
        return self.truth.cases

    @property
    def trips_used(self) -> int:
        return len({case.trip.id for case in self.cases})

    @property
    def visits(self) -> int:
        """A fence counts once a trip, however often it is entered."""
        return len(np.unique(self.truth.visits.fence))

    @property
    def description(self) -> str:
        trips = counted(self.trips_loaded, "trip")
        if self.trips_used < self.trips_loaded:
            which = "a sample of" if self.can_grow else "the usable"
            trips = f"{which} {self.trips_used:,} of {trips}"
        fences = SQUARES if self.on_grid else f"your {counted(len(self.fences), 'fence')}"
        return f"Measured on {trips} and {fences}."

    @property
    def caveats(self) -> list[str]:
        """What a reader must know before trusting any figure."""
        caveats = []
        if self.on_grid:
            why = "No measured trip visits your fences" if self.fences else "You have no fences yet"
            caveats.append(f"{why}, so these figures are for {SQUARES}. Draw your own in Replay.")
        few_visits = counted(self.visits, "fence visit") if self.visits < FEW_VISITS else None
        if few := too_few([case.trip.driver for case in self.cases]) or few_visits:
            caveats.append(f"These figures rest on only {few}, so take them as a hint.")
        return caveats

    def with_fences(self, fences: Sequence[Fence]) -> "Sample":
        truth = Truth.of(self.cases, FenceIndex(fences), GRID.cell_m)
        return replace(self, truth=truth, fences=fences, on_grid=False)

    def only(self, wanted: Iterable[bool]) -> "Sample":
        cases = [case for case, kept in zip(self.cases, wanted, strict=True) if kept]
        index = None if self.on_grid else FenceIndex(self.fences)
        return replace(self, truth=Truth.of(cases, index, GRID.cell_m))


def draw_sample(
    trips: Sequence[Trip],
    fences: Sequence[Fence],
    settings: Settings,
    floor: float,
    effort: int = 1,
) -> Sample:
    """Whole trips with the same fixes as in a replay. The grid stands in for unvisited fences.

    `effort` multiplies the bounds on the sample's size.
    """
    moving = [trip for trip in trips if len(trip) > 1]
    if not moving:
        raise InputError("No trip has two points, so there is nothing to measure.")
    shuffled = sorted(moving, key=lambda trip: stable_number(trip.id))[: effort * MOST_TRIPS]
    whole = (whole_trip(trip, settings) for trip in shuffled)
    if fences:
        cases = _affordable(whole, settings, len(fences), floor, effort)
        truth = Truth.of(cases, FenceIndex(fences), GRID.cell_m)
        if len(truth.visits.fence):
            return Sample(truth, fences, False, len(trips), can_grow=len(cases) < len(moving))
    # Walks and short trips do not pass the paper's filters, and are then taken whole.
    pieces = select(shuffled, GRID).pieces
    on_grid = (
        (make_case(piece, settings) for piece in pieces)
        if pieces
        else (whole_trip(trip, settings) for trip in shuffled)
    )
    cases = _affordable(on_grid, settings, GRID_CELLS, floor, effort)
    truth = Truth.of(cases, None, GRID.cell_m)
    can_grow = len(shuffled) < len(moving) or len(cases) < len(pieces or shuffled)
    return Sample(truth, fences, True, len(trips), can_grow)


def _affordable(
    cases: Iterable[Case], settings: Settings, fences: int, floor: float, effort: int
) -> list[Case]:
    """The first cases that fit the bounds, and at least one."""
    # A lower floor keeps more curves at each fix: on the grid, no more than about 2/√floor.
    curves = min(fences, 2 / floor**0.5) if floor > 0 else fences
    fixes_left = effort * min(MOST_FIXES, MOST_VALUES / (curves * len(settings.steps_s)))
    kept: list[Case] = []
    for case in cases:
        fixes_left -= len(case.deciding)
        if kept and fixes_left < 0:
            break
        kept.append(case)
    return kept

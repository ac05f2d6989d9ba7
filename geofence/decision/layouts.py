"""Many fences in one local plane: the user's own, or the paper's grid.

Both kinds number their fences, list a track's visits, and give p_R(t) for just the fences that a
forecast can reach.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.visits import Visits, between_crossings, stays, visits_to
from geofence.geometry.projection import Frame, geocentric
from geofence.geometry.shapes import Shape, overlaps
from geofence.model.fences import Fence
from geofence.model.trips import Track
from geofence.predictors.forecast import Forecast

GRID_MARGIN_M = 18_000
MOST_PROBABILITIES = 50_000_000  # For one trip: fences in reach × seconds forecast.


def check_memory(probabilities: int) -> None:
    if probabilities > MOST_PROBABILITIES:
        raise InputError(
            "Too many fences are in reach of these forecasts to hold in memory. Use fewer fences "
            "or larger cells, a larger epsilon, or a matrix under which a false act costs more."
        )


class FenceIndex:
    """Finds the few fences near a place without projecting the others."""

    def __init__(self, fences: Sequence[Fence]) -> None:
        self.fences = tuple(fences)
        self.on_exit = np.array([fence.trigger == "exit" for fence in fences], dtype=bool)
        self._centres = np.array([fence.bounding_ball[0] for fence in fences]).reshape(-1, 3)
        self._radii_m = np.array([fence.bounding_ball[1] for fence in fences])
        self._squares = (self._centres**2).sum(axis=1)

    def near(self, lon: float, lat: float, distance_m: float) -> Array:
        point = geocentric(lon, lat)
        squared = self._squares - 2 * (self._centres @ point) + point @ point
        return np.flatnonzero(squared <= (self._radii_m + distance_m + 1) ** 2)


class LocalFences:
    """The user's fences, each projected when it is first needed."""

    def __init__(self, index: FenceIndex, frame: Frame) -> None:
        self.index, self.frame = index, frame
        self._shapes: dict[int, Shape] = {}

    def shape(self, fence: int) -> Shape:
        if fence not in self._shapes:
            self._shapes[fence] = self.index.fences[fence].shape(self.frame)
        return self._shapes[fence]

    def touching(self, box: Array) -> list[int]:
        lon, lat = self.frame.to_lonlat(box.mean(axis=0))
        near = self.index.near(lon, lat, np.hypot(*(box[1] - box[0])) / 2).tolist()
        return [fence for fence in near if overlaps(box[0], box[1], self.shape(fence).box)]

    def _along(self, track: Track) -> list[int]:
        return self.touching(np.array([track.xy_m.min(axis=0), track.xy_m.max(axis=0)]))

    def visits(self, track: Track) -> Visits:
        on_exit = self.index.on_exit
        return Visits.join(
            [visits_to(self.shape(f), track, f, on_exit[f]) for f in self._along(track)]
        )

    def armed_at(self, fixes: Track) -> dict[int, int]:
        """For each exit fence that has had a fix inside, the index of the first such fix."""
        exits = [f for f in self._along(fixes) if self.index.on_exit[f]]
        inside = {fence: self.shape(fence).contains(fixes.xy_m) for fence in exits}
        return {fence: int(where.argmax()) for fence, where in inside.items() if where.any()}

    def curves(self, forecast: Forecast, floor: float, armed: list[int]) -> tuple[Array, Array]:
        """The fences that may pass `floor`, and their curves. `armed` lists live exit fences."""
        on_exit = self.index.on_exit
        reached: Iterable[int] = range(len(on_exit))
        if floor >= 0:
            near = self.touching(forecast.reach(floor))
            reached = (f for f in near if forecast.peak_in(self.shape(f).box) > floor)
        fences = np.array([f for f in reached if not on_exit[f]] + armed, dtype=np.int64)
        check_memory(len(fences) * forecast.means_m.shape[1])
        p = np.zeros((len(fences), forecast.means_m.shape[1]))
        for row, fence in enumerate(fences.tolist()):
            inside = forecast.probability(self.shape(fence))
            p[row] = 1 - inside if on_exit[fence] else inside
        return fences, p


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells, one of them centred on the origin, from cell `first` to cell `last` (x, y)."""

    cell_m: float
    first: Array
    last: Array

    @classmethod
    def around(cls, xy_m: Array, cell_m: float) -> "Grid":
        low_m, high_m = xy_m.min(axis=0) - GRID_MARGIN_M, xy_m.max(axis=0) + GRID_MARGIN_M
        return cls(cell_m, _cell_of(low_m, cell_m), _cell_of(high_m, cell_m))

    @property
    def _rows(self) -> int:
        return int(self.last[1] - self.first[1] + 1)

    def _number(self, column: Array, row: Array) -> Array:
        return (column - self.first[0]) * self._rows + row - self.first[1]

    def cell(self, fence: int) -> Array:
        """The (column, row) of a numbered cell."""
        return self.first + divmod(fence, self._rows)

    def visits(self, track: Track) -> Visits:
        cells = _cell_of(track.xy_m, self.cell_m)
        lower, count = np.minimum(cells[:-1], cells[1:]), np.abs(np.diff(cells, axis=0)).ravel()
        segment, axis = np.divmod(np.repeat(np.arange(len(count)), count), 2)
        nth = np.arange(len(segment)) - np.repeat(count.cumsum() - count, count)
        line_m = (lower[segment, axis] + nth + 0.5) * self.cell_m
        start_m, end_m = track.xy_m[segment, axis], track.xy_m[segment + 1, axis]
        start_s, middles_m = between_crossings(
            track, segment, (line_m - start_m) / (end_m - start_m)
        )
        cells = _cell_of(middles_m, self.cell_m)
        covered = ((cells >= self.first) & (cells <= self.last)).all(axis=1)
        found = stays(start_s, np.where(covered, self._number(*cells.T), -1))
        found = found[found.fence >= 0]
        return found[np.argsort(found.fence, kind="stable")]

    def armed_at(self, fixes: Track) -> dict[int, int]:
        return {}

    def curves(self, forecast: Forecast, floor: float, armed: list[int]) -> tuple[Array, Array]:
        """A cell's mass is the product of its column's and its row's, so those are shared."""
        low, high = self.first, self.last
        if floor >= 0:
            reach = _cell_of(forecast.reach(floor, self.cell_m**2), self.cell_m)
            low, high = np.maximum(low, reach[0]), np.minimum(high, reach[1])
        check_memory(np.maximum(high - low + 1, 0).prod() * forecast.means_m.shape[1])
        columns, in_column = self._strips(forecast, 0, low[0], high[0])
        rows, in_row = self._strips(forecast, 1, low[1], high[1])
        p = np.einsum("ckt,rkt->crt", in_column * forecast.weights[:, None], in_row)
        return self._number(columns[:, None], rows).ravel(), p.reshape(-1, p.shape[2])

    def _strips(self, forecast: Forecast, axis: int, low: int, high: int) -> tuple[Array, Array]:
        lines = np.arange(low, high + 2)
        lines_m = (lines[:, None, None] - 0.5) * self.cell_m
        below = ndtr((lines_m - forecast.means_m[..., axis]) / forecast.std_m[..., axis])
        return lines[:-1], below[1:] - below[:-1]


Layout = LocalFences | Grid


def _cell_of(xy_m: Array, cell_m: float) -> Array:
    return np.floor(xy_m / cell_m + 0.5).astype(np.int64)

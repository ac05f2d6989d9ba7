"""A case is one trip as a phone saw it. From it come windows, and from forecasts, curves."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import Layout, check_memory
from geofence.evaluation.visits import Visits
from geofence.geometry.projection import Frame
from geofence.model.trips import Track, Trip
from geofence.predictors.base import Window, window_at
from geofence.predictors.forecast import NEGLIGIBLE, Forecast


@dataclass(frozen=True, eq=False)
class Curves:
    """p_R(t), one row for each fence at each fix, ordered by fence and time.

    A row's forecast starts at `fix_s` and is cancelled at `until_s`. `p` has shape (N, T).
    """

    fence: Array
    fix_s: Array
    until_s: Array
    p: Array

    def __getitem__(self, index: Array) -> "Curves":
        return Curves(self.fence[index], self.fix_s[index], self.until_s[index], self.p[index])

    @cached_property
    def peak(self) -> Array:
        return self.p.max(axis=1).astype(float)

    def renumbered(self, offset: int) -> "Curves":
        return replace(self, fence=self.fence + offset)

    @classmethod
    def join(cls, parts: list["Curves"], steps: int) -> "Curves":
        nothing = np.empty(0)
        empty = cls(nothing.astype(np.int64), nothing, nothing, np.empty((0, steps), np.float32))
        columns = zip(*((c.fence, c.fix_s, c.until_s, c.p) for c in [empty, *parts]), strict=True)
        return cls(*(np.concatenate(column) for column in columns))


def live_curves(
    layout: Layout, forecast: Forecast, floor: float, armed: list[int], steps: int
) -> tuple[Array, Array]:
    """The fences whose curve passes `floor`, and those curves, shape (N, steps)."""
    fences, exact = layout.curves(forecast, floor, armed)
    p = exact.astype(np.float32)
    p[p < NEGLIGIBLE] = 0
    live = p.max(axis=1).astype(float) > floor
    return fences[live], np.broadcast_to(p[live], (live.sum(), steps))


@dataclass(frozen=True, eq=False)
class Case:
    """Fixes before `scored_from_s` are look-back only, and the last fix decides nothing."""

    trip: Trip
    frame: Frame
    track: Track
    fixes: Track
    scored_from_s: float = 0.0

    @cached_property
    def deciding(self) -> range:
        """The indices of the fixes that start a scored interval."""
        return range(int(np.searchsorted(self.fixes.t_s, self.scored_from_s)), len(self.fixes) - 1)

    def windows(self, lookback_s: float) -> list[Window]:
        whose = (self.frame, self.trip.id, self.trip.user)
        return [window_at(self.fixes, index, lookback_s, *whose) for index in self.deciding]

    def visits(self, layout: Layout) -> Visits:
        return layout.visits(self.track).since(self.scored_from_s)

    def curves(
        self, layout: Layout, forecasts: Iterable[Forecast], floor: float, steps: int
    ) -> Curves:
        """Takes one forecast for each deciding fix from `forecasts`, and leaves the rest."""
        armed_at, parts, held = layout.armed_at(self.fixes), [], 0
        for index, forecast in zip(self.deciding, forecasts, strict=False):
            armed = [fence for fence, first in armed_at.items() if first <= index]
            fences, p = live_curves(layout, forecast, floor, armed, steps)
            held += p.size
            check_memory(held)
            fix_s, until_s = (np.full(len(p), t_s) for t_s in self.fixes.t_s[index : index + 2])
            parts.append(Curves(fences, fix_s, until_s, p))
        curves = Curves.join(parts, steps)
        return curves[np.argsort(curves.fence, kind="stable")]

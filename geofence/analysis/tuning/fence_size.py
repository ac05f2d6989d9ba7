"""How the gain from one fence changes with its size."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import affinity

from geofence import limits
from geofence.analysis.tuning.study import PER_TRIPS, Outcome, Progress, Study, silent
from geofence.arrays import Array
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.outlook import PER_CASE
from geofence.evaluation.scoring import Count, outcomes
from geofence.geometry.projection import Frame
from geofence.model.fences import Fence
from geofence.model.settings import Settings

SCALES = (0.25, 0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True)
class Size:
    """A fence `scale` times as wide. Figures are for PER_TRIPS trips."""

    scale: float
    width_m: float
    visits: float
    outcome: Outcome
    passive: Outcome


def resized(fence: Fence, scale: float) -> Fence:
    """The same shape about the same middle, `scale` times as wide."""
    if fence.radius_m is not None:
        return replace(fence, radius_m=fence.radius_m * scale)
    return replace(fence, geometry=affinity.scale(fence.geometry, scale, scale, origin="center"))


def width_m(fence: Fence) -> float:
    """The diameter of the smallest circle that holds the fence."""
    if fence.radius_m is not None:
        return 2 * fence.radius_m
    corners = shapely.get_coordinates(fence.geometry)
    flat = shapely.multipoints(Frame(*corners[0]).to_xy(*corners.T))
    return 2 * float(shapely.minimum_bounding_radius(flat))


class SizeStudy:
    """One fence at several sizes, on the trips and fixes of `study`."""

    def __init__(self, study: Study, fence: Fence) -> None:
        self._sizes = {scale: resized(fence, scale) for scale in SCALES if _can_scale(fence, scale)}
        sample = study.sample.with_fences(list(self._sizes.values()))
        self._study = study.like(sample, study.settings)

    def sizes(self, method: Method, settings: Settings, progress: Progress = silent) -> list[Size]:
        self._study.prepare([method], progress)
        tallies, passive = self._tallies(method, settings), self._tallies(PASSIVE, settings)

        def outcome(of: Array, size: int) -> Outcome:
            counts, baseline = outcomes(of[:, size], "once"), outcomes(passive[:, size], "once")
            return Outcome.of(counts, baseline, settings.payoff, self._study.estimate)

        visits = (PER_TRIPS * tallies[..., Count.ENTERED].mean(axis=0)).tolist()
        return [
            Size(scale, width_m(fence), visits[n], outcome(tallies, n), outcome(passive, n))
            for n, (scale, fence) in enumerate(self._sizes.items())
        ]

    def _tallies(self, method: Method, settings: Settings) -> Array:
        """Shape (trips, sizes, Count)."""
        scored = self._study.outlook(method.predictor).score(method, settings)
        tallies = np.zeros((len(self._study.sample.cases), len(self._sizes), len(Count)))
        tallies[np.divmod(scored.fences, PER_CASE)] = scored.tally
        return tallies


def _can_scale(fence: Fence, scale: float) -> bool:
    """Whether it stays a fence: not a dot, not a continent, and not over a pole."""
    _, south, _, north = fence.geometry.bounds
    furthest_lat = abs(north + south) / 2 + scale * (north - south) / 2
    radius_m = scale * fence.bounding_ball[1]
    return scale == 1 or (furthest_lat < 90 and 0.1 <= radius_m <= limits.FENCE_RADIUS_M / 2)

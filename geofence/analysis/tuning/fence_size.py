"""How the gain from one fence changes with its size."""

from dataclasses import dataclass, replace

import shapely
from shapely import affinity

from geofence import limits
from geofence.analysis.tuning.study import PER_TRIPS, Outcome, Outcomes
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.description import Evaluation
from geofence.evaluation.measures import fence_tallies
from geofence.evaluation.protocols import WholeTrips
from geofence.evaluation.scoring import Count
from geofence.geometry.projection import Frame
from geofence.model.fences import Fence
from geofence.model.settings import Settings

SCALES = (0.25, 0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True)
class Size:
    """A fence `scale` times as wide. Figures are for PER_TRIPS trips."""

    scale: float
    extent_m: float
    visits: float
    outcome: Outcome
    passive: Outcome


def resized(fence: Fence, scale: float) -> Fence:
    """The same shape about the same middle, `scale` times as wide."""
    if fence.radius_m is not None:
        return replace(fence, radius_m=fence.radius_m * scale)
    return replace(fence, geometry=affinity.scale(fence.geometry, scale, scale, origin="center"))


def extent_name(fence: Fence) -> str:
    return "width" if fence.radius_m is None else "radius"


def extent_m(fence: Fence) -> float:
    """A circle's radius, as it was given, or the diameter of a circle that holds a polygon."""
    if fence.radius_m is not None:
        return fence.radius_m
    corners = shapely.get_coordinates(fence.geometry)
    flat = shapely.multipoints(Frame(*corners[0]).to_xy(*corners.T))
    return 2 * float(shapely.minimum_bounding_radius(flat))


def at_sizes(study: Evaluation, fence: Fence) -> Evaluation:
    """One fence at several sizes, on whole trips."""
    fences = tuple(resized(fence, scale) for scale in _scales(fence))
    return replace(study, protocol=WholeTrips(), fences=fences, measure=fence_tallies)


def by_size(outcomes: Outcomes, fence: Fence, method: Method, settings: Settings) -> list[Size]:
    own, passive = (outcomes.tallies(m, settings).swapaxes(0, 1) for m in (method, PASSIVE))
    return [
        Size(
            scale,
            extent_m(resized(fence, scale)),
            float(PER_TRIPS * tallies[:, Count.ENTERED].mean()),
            outcomes.of(tallies, baseline, settings.payoff),
            outcomes.of(baseline, baseline, settings.payoff),
        )
        for scale, tallies, baseline in zip(_scales(fence), own, passive, strict=True)
    ]


def _scales(fence: Fence) -> list[float]:
    return [scale for scale in SCALES if _can_scale(fence, scale)]


def _can_scale(fence: Fence, scale: float) -> bool:
    """Whether it stays a fence: not a dot, not a continent, and not over a pole."""
    _, south, _, north = fence.geometry.bounds
    furthest_lat = abs(north + south) / 2 + scale * (north - south) / 2
    radius_m = scale * fence.bounding_ball[1]
    return scale == 1 or (furthest_lat < 90 and 0.1 <= radius_m <= limits.FENCE_RADIUS_M / 2)

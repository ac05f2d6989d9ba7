"""The parts of a scene that no payoff or fence changes: the path, the fixes and the forecasts."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.cases import Case
from geofence.model.settings import Settings
from geofence.predictors.base import window_start
from geofence.predictors.forecast import Forecast

Json = dict[str, Any]

MOST_FIXES = 4000
MOST_FORECAST_S = 5_000_000  # Summed over the fixes.
PATH_POINTS = 6000
MOMENTS = 12_000  # Summed over the forecasts.
BRANCHES = 2400  # Likewise.
FAINTEST_BRANCH = 0.02
SHARES = np.array([0.5, 0.95])

# Points that stand for a standard normal: even steps of mass outwards, a golden angle apart.
_RADII = np.sqrt(-2 * np.log1p(-(np.arange(100) + 0.5) / 100))
_ANGLES = np.pi * (3 - np.sqrt(5)) * np.arange(100)
_NORMAL = (_RADII * np.array([np.cos(_ANGLES), np.sin(_ANGLES)])).T


def check_size(case: Case, settings: Settings) -> None:
    fixes = len(case.fixes)
    if fixes > MOST_FIXES:
        cure = "Stop keeping every point as a fix" if settings.keep_all else "Lower the fix rate"
        raise InputError(
            f"This trip has {fixes:,} fixes, and a replay shows at most {MOST_FIXES:,}. "
            f"{cure}, or choose a shorter trip."
        )
    if fixes * settings.cutoff_s > MOST_FORECAST_S:
        raise InputError(
            f"{fixes:,} forecasts of {settings.cutoff_s:,.0f} s each are too much to replay. "
            "Raise the fix rate or epsilon, which shortens them."
        )


def positions(case: Case, xy_m: Array, decimals: int = 6) -> list[Any]:
    return case.frame.to_lonlat(xy_m).round(decimals).tolist()


def seconds(t_s: Any) -> Any:
    """Every time in a scene is rounded alike, so that equal times stay equal."""
    return (np.rint(np.multiply(t_s, 1000)) / 1000).tolist()


def journey(case: Case, settings: Settings) -> Json:
    """`window` is, for each fix, the oldest fix in its look-back window."""
    track, fixes = case.track, case.fixes
    t_s = np.union1d(track.t_s[:: 1 + len(track) // PATH_POINTS], fixes.t_s)
    return {
        "times": seconds(t_s),
        "path": positions(case, track.at(t_s)),
        "fixTimes": seconds(fixes.t_s),
        "fixes": positions(case, fixes.xy_m),
        "window": [window_start(fixes.t_s, n, settings.lookback_s) for n in range(len(fixes))],
        "scoredFrom": seconds(case.scored_from_s),
        "cutoff": settings.cutoff_s,
    }


def outlines(case: Case, forecasts: Iterable[Forecast], settings: Settings) -> Json:
    """The forecasts as they are drawn, at a few moments each. `first` is the first one's fix."""
    count = max(1, len(case.deciding))
    moments = int(np.clip(MOMENTS // count, 5, 41))
    steps = np.unique(np.linspace(0, int(settings.cutoff_s), moments).round().astype(int))
    branches = int(np.clip(BRANCHES // count, 2, 12))
    return {
        "first": case.deciding.start,
        "steps": steps.tolist(),
        "forecasts": [_outline(case, forecast.at(steps), branches) for forecast in forecasts],
    }


def _outline(case: Case, forecast: Forecast, most_branches: int) -> Json:
    centres_m, radii_m = ellipses(forecast)
    return {
        "path": positions(case, centres_m, 5),
        "radii": radii_m.reshape(-1, 4).round(1).tolist(),
        "branches": [
            {"weight": round(weight, 3), "path": positions(case, means_m, 5)}
            for weight, means_m in branches(forecast)[:most_branches]
        ],
    }


def branches(forecast: Forecast) -> list[tuple[float, Array]]:
    """A mixture's distinct paths, likeliest first. There are none if all its parts share one."""
    paths, which = np.unique(forecast.means_m.round(1), axis=0, return_inverse=True)
    weights = np.bincount(which.ravel(), forecast.weights)
    drawn = [n for n in np.argsort(-weights) if weights[n] >= FAINTEST_BRANCH and len(paths) > 1]
    return [(float(weights[n]), paths[n]) for n in drawn]


def ellipses(forecast: Forecast) -> tuple[Array, Array]:
    """Centres (T, 2) and half axes (T, SHARES, 2) of ellipses that hold each share of the mass."""
    weights = forecast.weights
    centres_m = np.tensordot(weights, forecast.means_m, 1)
    offsets_m = forecast.means_m - centres_m
    scale_m = np.sqrt(np.tensordot(weights, forecast.std_m**2 + offsets_m**2, 1))
    if len(weights) == 1:
        return centres_m, np.sqrt(-2 * np.log1p(-SHARES))[:, None] * scale_m[:, None]
    points = (offsets_m + _NORMAL[:, None, None] * forecast.std_m) / scale_m
    distances = np.hypot(points[..., 0], points[..., 1]).reshape(-1, len(centres_m))
    each = np.tile(weights, len(_NORMAL))
    reach = np.quantile(distances, SHARES, axis=0, weights=each, method="inverted_cdf")
    return centres_m, reach.T[..., None] * scale_m[:, None]

"""From a dense track to the few fixes that a phone would report."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geofence.geometry.projection import Frame
from geofence.model.belief import JUMP_SLACK_M, POOR_M, believed
from geofence.model.settings import Settings
from geofence.model.trips import Track, Trip, estimate_rate

# A real phone's fixes come from Wi-Fi, GPS and cell towers: their median errors, and their shares.
SOURCES_M, SOURCE_SHARES = (31.0, 12.0, 2500.0), (0.92, 0.04, 0.04)
MEDIAN_SIGMAS = np.sqrt(2 * np.log(2))  # The median distance of a round Gaussian.


def stable_number(text: str) -> int:
    """The same 64 random-looking bits for the same text, on any machine."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8], "big")


def thin(track: Track, settings: Settings, identity: str, always: Sequence[int] = (0, -1)) -> Track:
    """Keep each point with probability λ × the time since the one before, and those in `always`.

    Each point has one uniform number, seeded by `identity`. So a higher λ only adds fixes, and
    the result does not depend on which other trips there are.
    """
    random = np.random.default_rng([int(settings.seed), stable_number(identity)])
    gaps_s = np.diff(track.t_s, prepend=track.t_s[0])
    kept = (random.random(len(track)) < settings.rate_per_min * gaps_s / 60) | settings.keep_all
    kept[list(always)] = True
    return scattered(track, settings, random)[kept]


def scattered(track: Track, settings: Settings, random: np.random.Generator) -> Track:
    """With the noise that the settings add, if any, and an accuracy that owns up to it."""
    if not settings.add_noise:
        return track
    noise = random.normal(0, 1, track.xy_m.shape)
    if settings.noise == "gps":
        accuracy_m = np.hypot(track.accuracy_m, settings.sigma_m)
        return Track(track.t_s, track.xy_m + settings.sigma_m * noise, accuracy_m)
    median_m = random.choice(SOURCES_M, len(track), p=SOURCE_SHARES)
    accuracy_m = np.hypot(np.nan_to_num(track.accuracy_m), median_m)
    return Track(track.t_s, track.xy_m + median_m[:, None] / MEDIAN_SIGMAS * noise, accuracy_m)


def credible(fixes: Track, frame: Frame, settings: Settings) -> Track:
    """Without the impossible and very poor ones, which a live stream ignores too."""
    suspect = (fixes.accuracy_m > POOR_M).any() or (
        np.abs(np.diff(fixes.xy_m, axis=0)) > JUMP_SLACK_M / 2
    ).any()
    if not suspect:
        return fixes
    lon, lat = frame.to_lonlat(fixes.xy_m).T
    placed = Trip("", fixes.t_s, lon, lat, fixes.accuracy_m)
    return fixes[believed(placed, settings.sigma_m)]


def as_recorded(settings: Settings, trips: Sequence[Trip]) -> Settings:
    """Settings that replay sparse trips without thinning, at their own rate."""
    rate_per_min = np.nan_to_num(np.clip(estimate_rate(trips), 0.02, 12), nan=settings.rate_per_min)
    return replace(settings, keep_all=True, rate_per_min=float(f"{rate_per_min:.2g}"))

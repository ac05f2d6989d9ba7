"""From a dense track to the few fixes that a phone would report."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geofence.model.settings import Settings
from geofence.model.trips import Track, Trip, estimate_rate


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
    if settings.add_noise:
        noise_m = random.normal(0, settings.sigma_m, track.xy_m.shape)
        accuracy_m = np.hypot(track.accuracy_m, settings.sigma_m)
        track = Track(track.t_s, track.xy_m + noise_m, accuracy_m)
    return track[kept]


def as_recorded(settings: Settings, trips: Sequence[Trip]) -> Settings:
    """Settings that replay sparse trips without thinning, at their own rate."""
    rate_per_min = np.nan_to_num(np.clip(estimate_rate(trips), 0.02, 12), nan=settings.rate_per_min)
    return replace(settings, keep_all=True, rate_per_min=float(f"{rate_per_min:.2g}"))

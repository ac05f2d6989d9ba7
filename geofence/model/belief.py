"""Which fixes to believe. Files, replays and live streams all ask here."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.geometry.projection import geocentric
from geofence.model.trips import JUMP_M_PER_S, Trip

POOR_M = 200.0  # Worse than this is a guess from a cell tower.
POOR_REACH = 4.0  # A poor fix is news only this many accuracies from the last believed one.
JUMP_SLACK_M = 2000.0  # A shorter jump may be a receiver catching up.
FLIGHT_M_PER_S = 340.0
CONFIRMING_FIXES, CONFIRMING_S = 3, 180.0
NULL_ISLAND_DEG, NEAR_NULL_ISLAND_M = 1e-4, 20_000.0


class Reading(NamedTuple):
    """A fix. An unknown accuracy is 0."""

    time_s: float
    xyz_m: list[float]
    accuracy_m: float

    def reaches(self, later: "Reading", m_per_s: float) -> bool:
        slack_m = JUMP_SLACK_M + POOR_REACH * (self.accuracy_m + later.accuracy_m)
        return self.apart_m(later) <= m_per_s * (later.time_s - self.time_s) + slack_m

    def apart_m(self, other: "Reading") -> float:
        return math.dist(self.xyz_m, other.xyz_m)


@dataclass(slots=True)
class Belief:
    """Judges fixes one by one, in time order. `sigma_m` is the error that the user expects."""

    sigma_m: float
    latest: Reading | None = None
    m_per_s: float = JUMP_M_PER_S
    doubted: tuple[Reading, ...] = ()  # The first two and the latest of a run.

    @property
    def poor_m(self) -> float:
        return max(POOR_M, 3 * self.sigma_m)

    def accepts(self, fix: Reading) -> bool:
        latest = self.latest
        if latest and self._is_no_news(latest, fix):
            return False
        if latest and not latest.reaches(fix, self.m_per_s):
            if not self._is_confirmed(fix):
                return False
            self.m_per_s = FLIGHT_M_PER_S
        elif latest and latest.apart_m(fix) < JUMP_M_PER_S * (fix.time_s - latest.time_s):
            self.m_per_s = JUMP_M_PER_S
        self.latest, self.doubted = fix, ()
        return True

    def is_null_island(self, lon: float, lat: float) -> bool:
        """Devices give (0, 0) for no fix. Only a ship that is already near can be there."""
        if max(abs(lon), abs(lat)) >= NULL_ISLAND_DEG:
            return False
        here_m = geocentric(0.0, 0.0)
        return not self.latest or math.dist(self.latest.xyz_m, here_m) > NEAR_NULL_ISLAND_M

    def _is_no_news(self, latest: Reading, fix: Reading) -> bool:
        usual_m = 3 * latest.accuracy_m if latest.accuracy_m > self.poor_m else self.poor_m
        return fix.accuracy_m > usual_m and latest.apart_m(fix) < POOR_REACH * fix.accuracy_m

    def _is_confirmed(self, fix: Reading) -> bool:
        """Doubted fixes that agree for long enough are a flight, or the believed one was wrong."""
        agrees = self.doubted and self.doubted[-1].reaches(fix, FLIGHT_M_PER_S)
        self.doubted = (*self.doubted[: CONFIRMING_FIXES - 1], fix) if agrees else (fix,)
        lasted_s = fix.time_s - self.doubted[0].time_s
        return len(self.doubted) >= CONFIRMING_FIXES and lasted_s >= CONFIRMING_S


def believed(fixes: Trip, sigma_m: float) -> Array:
    """For each fix, what a Belief says of it."""
    belief, xyz_m = Belief(sigma_m), geocentric(fixes.lon, fixes.lat)
    accuracy_m, steps_m = (
        np.nan_to_num(fixes.accuracy_m),
        np.linalg.norm(np.diff(xyz_m, axis=0), axis=1),
    )
    jumps = steps_m > JUMP_M_PER_S * np.diff(fixes.time_s) + JUMP_SLACK_M
    if not (jumps.any() or (accuracy_m > belief.poor_m).any()):
        return np.ones(len(fixes), dtype=bool)
    readings = map(Reading, fixes.time_s.tolist(), xyz_m.tolist(), accuracy_m.tolist())
    return np.fromiter(map(belief.accepts, readings), bool)

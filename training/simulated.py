"""Simulated ways of moving that city drives lack, from standing to high-speed rail."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from geofence.arrays import Array
from geofence.geometry.projection import Frame
from geofence.model.trips import Trip

STEP_S, STEPS = 5.0, 400
NOISE_M = 3.0


class Gait(NamedTuple):
    """Each trip draws its own values within the ranges, so that no one road is learnt."""

    cruising_m_per_s: tuple[float, float]
    unsteady: tuple[float, float]  # The speed's relative spread.
    bends_rad: tuple[float, float]  # How far the road strays from its general direction.
    turns_per_min: float
    stops_per_min: float = 0.0
    stop_s: float = 0.0
    braking_s: float = STEP_S


GAITS = {
    "standing": Gait((0, 0.01), (0, 0), (0, 0), 0),
    "strolling": Gait((0.7, 1.6), (0.15, 0.4), (0.1, 0.6), 0.4, 0.08, 240),
    "walking": Gait((1.1, 1.8), (0.05, 0.2), (0.05, 0.4), 0.2, 0.1, 30),
    "running or cycling": Gait((2.5, 7), (0.08, 0.3), (0.1, 0.6), 0.25, 0.15, 25),
    "winding road": Gait((11, 22), (0.1, 0.3), (0.4, 0.9), 0.08, 0.03, 30, 10),
    "country road": Gait((15, 27), (0.06, 0.25), (0.08, 0.5), 0.06, 0.03, 30, 10),
    "motorway": Gait((23, 38), (0.02, 0.12), (0.03, 0.4), 0.015),
    "busy motorway": Gait((20, 33), (0.08, 0.3), (0.05, 0.45), 0.03),
    "local train": Gait((18, 36), (0.05, 0.2), (0.05, 0.4), 0, 0.2, 60, 20),
    "express train": Gait((33, 62), (0.02, 0.12), (0.03, 0.3), 0, 0.02, 150, 50),
}


def simulated_trips(count: int, seed: int) -> list[Trip]:
    """The gaits take turns."""
    random, frame, gaits = np.random.default_rng(seed), Frame(0.0, 0.0), list(GAITS.values())
    trips = []
    for number in range(count):
        place_m = (STEP_S * _velocity(gaits[number % len(gaits)], random)).cumsum()
        xy_m = np.column_stack([place_m.real, place_m.imag]) + random.normal(0, NOISE_M, (STEPS, 2))
        lon, lat = frame.to_lonlat(xy_m).T
        t_s, accuracy_m = STEP_S * np.arange(STEPS), np.full(STEPS, np.nan)
        trips.append(Trip(f"simulated-{number}", t_s, lon, lat, accuracy_m, None))
    return trips


def _velocity(gait: Gait, random: Generator) -> Array:
    """At each step, as a complex number."""

    def wander(spread: tuple[float, float], memory_s: tuple[float, float]) -> Array:
        kept = np.exp(-STEP_S / random.uniform(*memory_s))
        unit = lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=2 * STEPS))[STEPS:]
        return random.uniform(*spread) * unit

    def happens(per_min: float) -> Array:
        return random.random(STEPS) < per_min * STEP_S / 60

    steps, kept = np.arange(STEPS), np.exp(-STEP_S / gait.braking_s)
    halts = happens(gait.stops_per_min) * random.exponential(gait.stop_s / STEP_S, STEPS)
    going = 1 - lfilter([1 - kept], [1, -kept], np.maximum.accumulate(steps + halts) > steps)
    pace = going * np.maximum(1 + wander(gait.unsteady, (40, 240)), 0)
    turns = happens(gait.turns_per_min) * random.normal(0, 1.2, STEPS)
    heading = random.uniform(0, 2 * np.pi) + wander(gait.bends_rad, (40, 400)) + turns.cumsum()
    return random.uniform(*gait.cruising_m_per_s) * pace * np.exp(1j * heading)

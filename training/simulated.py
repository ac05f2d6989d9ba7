"""Simulated ways of moving that city drives lack: standing, walking, and the open road."""

import numpy as np
from scipy.signal import lfilter

from geofence.arrays import Array
from geofence.geometry.projection import Frame
from geofence.model.trips import Trip

STEP_S, STEPS = 5.0, 300
# The least and most cruising speed in m/s, the speed's relative spread, and turns a minute.
GAITS = (
    (0.0, 0.01, 0.0, 0.0),
    (0.8, 1.8, 0.3, 0.4),
    (1.0, 1.6, 0.15, 0.2),
    (14.0, 24.0, 0.25, 0.12),
    (24.0, 36.0, 0.1, 0.03),
    (24.0, 36.0, 0.15, 0.05),
)
BENDS_RAD = (0.1, 0.5)  # The least and most that a road strays from its general direction.
NOISE_M = 3.0


def simulated_trips(count: int, seed: int) -> list[Trip]:
    random, frame = np.random.default_rng(seed), Frame(0.0, 0.0)

    def wander(memory_s: float) -> Array:
        kept = np.exp(-STEP_S / memory_s)
        return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=2 * STEPS))[STEPS:]

    trips = []
    for number in range(count):
        slowest, fastest, unsteady, turns_per_min = GAITS[number % len(GAITS)]
        speed = random.uniform(slowest, fastest) * np.maximum(1 + unsteady * wander(90), 0)
        turns = (random.random(STEPS) < turns_per_min * STEP_S / 60) * random.normal(0, 1.2, STEPS)
        heading = random.uniform(0, 2 * np.pi) + random.uniform(*BENDS_RAD) * wander(120)
        place_m = (STEP_S * speed * np.exp(1j * (heading + turns.cumsum()))).cumsum()
        xy_m = np.column_stack([place_m.real, place_m.imag]) + random.normal(0, NOISE_M, (STEPS, 2))
        lon, lat = frame.to_lonlat(xy_m).T
        t_s, accuracy_m = STEP_S * np.arange(STEPS), np.full(STEPS, np.nan)
        trips.append(Trip(f"simulated-{number}", t_s, lon, lat, accuracy_m, None))
    return trips

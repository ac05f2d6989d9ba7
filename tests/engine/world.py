"""A small seeded world of winding drives and mixed fences."""

import numpy as np

from tests.builders import box, circle, make_trip


def winding_trip(seed, seconds=900, **whose):
    """Heads east from near HOME at about 10 m/s, with a point every 5 s."""
    random = np.random.default_rng(seed)
    t_s = np.arange(0, seconds + 1, 5)
    heading = 0.8 * np.sin(t_s / 70 + random.uniform(0, 1)) + random.normal(0, 0.2, len(t_s))
    steps_m = random.uniform(25, 75, (len(t_s), 1)) * np.c_[np.cos(heading), np.sin(heading)]
    whose = {"id": f"trip {seed}", "user": f"driver {seed % 4}"} | whose
    return make_trip(np.c_[t_s, steps_m.cumsum(axis=0)], **whose)


TRIPS = [winding_trip(seed) for seed in range(12)]
FENCES = [
    *(circle(x, 400, 350, name=f"Circle {x}") for x in range(700, 8000, 1500)),
    *(box(x, x + 500, -200, 700, name=f"Box {x}") for x in range(1200, 8000, 1500)),
    box(-300, 1500, -900, 1500, name="Home", trigger="exit"),
    circle(4500, 300, 1200, name="Centre", trigger="exit"),
    circle(90_000, 0, 500, name="Far"),
]

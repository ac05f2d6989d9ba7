"""Windows written by hand, in metres from HOME."""

import numpy as np
import shapely

from geofence.geometry.shapes import Area
from geofence.model.trips import Track
from geofence.predictors.base import Window
from tests.builders import HOME

STEPS_S = np.arange(194.0)


def window(points, accuracy_m=np.nan, **whose):
    """From (seconds, east, north) points, the last of them at 0 s."""
    points = np.array(points, dtype=float)
    fixes = Track(points[:, 0], points[:, 1:], np.zeros(len(points)) + accuracy_m)
    return Window(fixes, HOME, **whose)


def eastwards(speed, here_m=0.0, **rest):
    return window([(t_s, here_m + speed * t_s, 0) for t_s in (-200, -110, -40, 0)], **rest)


def forecast(predictor, one, steps_s=STEPS_S):
    return predictor.forecast([one], steps_s)[0]


def mean_m(mixture):
    return np.tensordot(mixture.weights, mixture.means_m, axes=1)


def assert_same(one, other, within=0.0):
    for name in ("weights", "means_m", "std_m"):
        np.testing.assert_allclose(getattr(one, name), getattr(other, name), rtol=0, atol=within)


def peak_in(mixture, box_m):
    return mixture.probability(Area(shapely.box(*box_m.ravel()))).max()

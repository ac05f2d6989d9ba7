"""The predictors. A new one is a new file and a line in PREDICTORS."""

from collections.abc import Callable
from typing import NamedTuple

from geofence.model.settings import Settings
from geofence.predictors.base import Predictor
from geofence.predictors.gp import GaussianProcess
from geofence.predictors.history import History
from geofence.predictors.kalman import Kalman
from geofence.predictors.passive import Passive
from geofence.predictors.routes import Routes


class Entry(NamedTuple):
    label: str
    make: Callable[[Settings, Routes], Predictor]


PREDICTORS = {
    "passive": Entry("Passive Wait", lambda s, _: Passive(s.sigma_m)),
    "gp": Entry("Plain GP", lambda s, _: GaussianProcess(s.sigma_m, s.kernel, trend=False)),
    "gp-mean": Entry(
        "GP with trend", lambda s, _: GaussianProcess(s.sigma_m, s.kernel, trend=True)
    ),
    "kalman": Entry("Kalman", lambda s, _: Kalman(s.sigma_m)),
    "history": Entry("Past trips", lambda s, routes: History(Kalman(s.sigma_m), routes)),
}


def make_predictor(name: str, settings: Settings, routes: Routes | None = None) -> Predictor:
    return PREDICTORS[name].make(settings, routes or Routes([]))

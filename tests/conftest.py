import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from geofence.evaluation.workers import InThisProcess
from geofence.predictors.gp import GaussianProcess
from geofence.predictors.history import History
from geofence.predictors.kalman import Kalman
from geofence.predictors.passive import Passive
from tests.needs import shared_data

SLOW_FOLDERS = ("pages", "released")

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def porto():
    from geofence.io import read_trips

    return read_trips(shared_data("porto_train_1500.csv"))


@pytest.fixture(scope="session")
def ann_arbor():
    from geofence.io import read_trips

    return read_trips(shared_data("ann_arbor.csv.gz"))


@pytest.fixture
def small_tasks(monkeypatch):
    """A task for every piece."""
    monkeypatch.setattr("geofence.evaluation.tasks.FIRST_MOMENTS", 1)
    monkeypatch.setattr("geofence.evaluation.tasks.MOST_MOMENTS", 1)


@pytest.fixture
def forecasts_made(monkeypatch):
    """Lists the predictor of every batch of forecasts. Pages then do their work in this process."""
    made = []

    def noting(name, forecast):
        return lambda *arguments: made.append(name) or forecast(*arguments)

    for kind in Passive, GaussianProcess, Kalman, History:
        monkeypatch.setattr(kind, "forecast", noting(kind.__name__, kind.forecast))
    monkeypatch.setattr("geofence.ui.jobs.server_workers", InThisProcess)
    return made


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.browser)
        if item.path.parent.name in SLOW_FOLDERS or {"porto", "ann_arbor"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)

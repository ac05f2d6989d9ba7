import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.needs import shared_data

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

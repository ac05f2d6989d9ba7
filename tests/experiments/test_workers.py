import socket
import sys

import numpy as np
import pytest

from geofence import InputError, Payoff, Settings
from geofence.model.fences import FenceIndex
from geofence.decision.methods import MAIN_METHODS, PAPER
from geofence.evaluation import workers
from geofence.evaluation.runner import Job
from geofence.evaluation.runner import evaluate
from geofence.evaluation.protocols import Protocol, select
from geofence.evaluation.workers import Dask, Processes
from geofence.predictors.routes import Routes
from tests.engine.world import FENCES, TRIPS
from tests.needs import missing

PIECES = select(TRIPS, Protocol()).pieces
JOBS = [
    Job(MAIN_METHODS, Settings(), Protocol(repeats=1), routes=Routes(TRIPS)),
    Job([PAPER], Settings(), Protocol(repeats=3), FenceIndex(FENCES)),
]
TOO_BIG = Job([PAPER], Settings(payoff=Payoff(delta=0.1)), Protocol(cell_m=50))


@pytest.fixture(scope="module")
def expected():
    return [evaluate(PIECES, job).tallies for job in JOBS]


@pytest.fixture
def distributed(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_TIMEOUT_S", 120)  # A busy machine is no failure.
    try:
        import distributed
    except ImportError:
        missing("the dask extra is not installed")
    return distributed


def local_cluster(distributed, count, folder):
    return distributed.LocalCluster(
        n_workers=count,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",  # Even with no dashboard, a status page listens here.
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        local_directory=str(folder),
    )


def check_runner(runner, expected):
    for job, tallies in zip(JOBS, expected, strict=True):
        np.testing.assert_equal(evaluate(PIECES, job, runner).tallies, tallies)
    with pytest.raises(InputError, match="larger cells"):
        evaluate(PIECES[:2], TOO_BIG, runner)


@pytest.mark.parametrize("count", [1, 3])
def test_any_number_of_processes_gives_identical_results(count, expected):
    check_runner(Processes(count), expected)


def test_a_two_worker_dask_cluster_gives_identical_results(distributed, expected, tmp_path):

    with local_cluster(distributed, 2, tmp_path) as cluster:
        cluster.wait_for_workers(2, timeout=300)
        check_runner(Dask(cluster.scheduler_address), expected)


def test_a_scheduler_without_workers_is_named(distributed, tmp_path):
    with (
        local_cluster(distributed, 0, tmp_path) as cluster,
        pytest.raises(InputError, match="has no workers"),
    ):
        evaluate(PIECES, JOBS[1], Dask(cluster.scheduler_address))


def test_an_absent_scheduler_is_named(distributed, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            evaluate(PIECES, JOBS[1], Dask(address))


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="dask extra"):
        evaluate(PIECES, JOBS[1], Dask("unused"))

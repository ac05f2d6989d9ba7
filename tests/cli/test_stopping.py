"""Real processes, ended by real signals."""

import signal
import socket
from pathlib import Path

import pytest

from geofence.io import trips_csv
from tests.browser.driving import free_port
from tests.classroom import visitors
from tests.engine.world import winding_trip
from tests.waiting import eventually, worker_processes

pytestmark = pytest.mark.slow

ENDLESS = "long.csv --protocol whole-trip --keep-all --repeats 100 --jobs 2"


@pytest.fixture(autouse=True)
def long_trips(geofence):
    Path("long.csv").write_text(trips_csv([winding_trip(number, 20_000) for number in range(2)]))
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Children would inherit nohup.
    yield
    signal.signal(signal.SIGHUP, before)


def workers_of(process):
    eventually(lambda: len(worker_processes(process.pid)) == 2)
    return worker_processes(process.pid)


@pytest.mark.parametrize(
    ("command", "number"),
    [("evaluate", signal.SIGTERM), ("sweep --vary seed=1,2", signal.SIGHUP)],
)
def test_a_signal_ends_the_workers_first_even_ones_that_cannot_listen(start, command, number):
    process = start(f"{command} {ENDLESS}")
    workers = workers_of(process)
    for worker in workers:
        worker.suspend()
    process.send_signal(number)
    assert process.wait(60) == -number
    assert not any(worker.is_running() for worker in workers)
    assert len(process.stderr.read().splitlines()) == 1  # Which trips were kept.


def test_a_killed_worker_gets_one_message_and_the_other_is_ended(start):
    process = start(f"evaluate {ENDLESS}")
    killed, other = workers_of(process)
    killed.kill()
    _, message = process.communicate(timeout=60)[1].splitlines()
    assert process.returncode == 2 and "worker process was stopped" in message
    assert not other.is_running()


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 0), (signal.SIGHUP, -1)])
def test_the_dashboard_leaves_no_workers(start, number, status):
    process = start(f"app --no-browser --port {(port := free_port())}")
    eventually(lambda: listens(port))
    with visitors(f"http://127.0.0.1:{port}", 1) as [visitor]:
        visitor.run()
        workers = eventually(lambda: worker_processes(process.pid))
        process.send_signal(number)
        assert process.wait(60) == status
    assert not any(worker.is_running() for worker in workers)
    assert "Traceback" not in process.stderr.read()

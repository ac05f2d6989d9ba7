"""Dask clusters on loopback that go wrong. The command is a process, so all it says is seen."""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from geofence.io import trips_csv
from tests.browser.driving import free_port
from tests.engine.world import winding_trip
from tests.needs import ROOT, missing
from tests.waiting import eventually

pytestmark = pytest.mark.slow

SCHEDULER = "distributed.cli.dask_scheduler --no-dashboard"
WORKER = "distributed.cli.dask_worker --no-dashboard --no-nanny --nthreads 1 --memory-limit 0"
ON_LOOPBACK = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0"


@pytest.fixture
def cluster(geofence, tmp_path):
    """Starts a scheduler and a worker, each with the package in the folder given, or without it."""
    try:
        from distributed import Client
    except ImportError:
        missing("the dask extra is not installed")
    (libraries := tmp_path / "libraries").mkdir()
    for library in Path(site.getsitepackages()[0]).iterdir():
        if "geofence" not in library.name:
            (libraries / library.name).symlink_to(library)
    port, started = free_port(), []
    address = f"tcp://127.0.0.1:{port}"

    def run(line, home):
        paths = os.pathsep.join(map(str, filter(None, [home, libraries])))
        variables = os.environ | {"PYTHONPATH": paths, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        command = [sys.executable, "-S", "-m", *f"{line} {ON_LOOPBACK}".split()]
        started.append(psutil.Popen(command, env=variables, stderr=subprocess.DEVNULL))

    def start(scheduler_home=ROOT, worker_home=ROOT):
        run(f"{SCHEDULER} --port {port}", scheduler_home)
        run(f"{WORKER} {address}", worker_home)
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        return address, dict(zip(("scheduler", "worker"), started, strict=True))

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.wait()


def only_message(process):
    _, *messages = process.communicate(timeout=120)[1].splitlines()  # First, which trips were kept.
    assert (process.returncode, len(messages)) == (2, 1), "\n".join(messages)
    return messages[0]


def test_a_worker_without_the_package(cluster, start):
    address, _ = cluster(None, None)
    message = only_message(start(f"evaluate trips.csv --scheduler {address}"))
    assert "does not have the package" in message


def test_a_scheduler_without_the_package(cluster, start):
    address, _ = cluster(scheduler_home=None)
    message = only_message(start(f"evaluate trips.csv --scheduler {address}"))
    assert "does not have the package" in message


def test_a_worker_with_another_version(cluster, start, tmp_path):
    copy = shutil.copytree(ROOT / "geofence", tmp_path / "other" / "geofence")
    with (copy / "decision" / "rules.py").open("a") as rules:
        rules.write("CHANGED = True\n")
    address, _ = cluster(worker_home=copy.parent)
    assert "another version" in only_message(start(f"evaluate trips.csv --scheduler {address}"))


@pytest.mark.parametrize("victim", ["worker", "scheduler"])
def test_a_killed_part(cluster, start, victim):
    Path("long.csv").write_text(trips_csv([winding_trip(0, 20_000)]))
    address, parts = cluster()
    idle_s = parts["worker"].cpu_times().user
    flags = "--protocol whole-trip --keep-all --repeats 100"
    process = start(f"evaluate long.csv {flags} --scheduler {address}")
    eventually(lambda: parts["worker"].cpu_times().user > idle_s + 2)
    parts[victim].kill()
    assert "was stopped" in only_message(process)

"""For tests of things that happen in other threads and processes."""

import time
from contextlib import suppress

import psutil


def eventually(condition, patience_s=120):
    """The condition's first true value."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def worker_processes(parent_id=None):
    found = set()
    for child in psutil.Process(parent_id).children():
        with suppress(psutil.Error):
            if "geofence.evaluation.workers.child" in child.cmdline():
                found.add(child)
    return found

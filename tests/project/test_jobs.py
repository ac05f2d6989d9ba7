from concurrent.futures import Future

import pytest

from geofence.decision.methods import PASSIVE
from geofence.errors import InputError
from geofence.evaluation.workers import InThisProcess
from geofence.project import jobs
from geofence.project.jobs import Job
from tests.builders import evaluation_of
from tests.engine.world import TRIPS
from tests.waiting import eventually


class FirstFewOnly:
    """Workers that do a few tasks and never finish another."""

    count = 1

    def __init__(self, tasks):
        self.left, self.abandoned = tasks, 0

    def submit(self, task, lane):
        self.left -= 1
        return InThisProcess().submit(task, lane) if self.left >= 0 else Future()

    def abandon(self, future, lane):
        self.abandoned += 1


def started(workers, trips=TRIPS[:4]):
    asked = evaluation_of(trips, [PASSIVE])
    return asked, Job("key", lambda runner: runner.run(asked)[0], workers)


def test_a_job_gives_what_its_work_returns():
    _, job = started(InThisProcess())
    assert job.wait(120) and job.outcome().is_complete and job.share == 1 and not job.has_lapsed


def test_a_job_raises_what_its_work_raises():
    _, job = started(InThisProcess(), [])
    assert job.wait(120)
    with pytest.raises(InputError, match="no trip"):
        job.outcome()


def test_a_cancelled_job_keeps_its_partial_result(small_tasks):
    asked, job = started(workers := FirstFewOnly(3))
    eventually(lambda: not job.wait(0.01) and job.share == 0.75)
    job.cancel()
    assert job.wait(120) and job.outcome() is None and not job.has_lapsed
    assert (len(job.runner.so_far(asked).pieces), workers.abandoned) == (3, 1)


def test_a_job_goes_on_only_while_somebody_waits(monkeypatch):
    _, job = started(workers := FirstFewOnly(0))
    monkeypatch.setattr(jobs, "PATIENCE_S", 0.5)
    assert not job.wait(1)
    eventually(lambda: job.is_over)
    assert job.has_lapsed and workers.abandoned == 1

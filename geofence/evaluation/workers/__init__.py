"""Where tasks are performed: here, in other processes, or on a Dask cluster, with equal results."""

from concurrent.futures import Future
from typing import Protocol

from geofence.arrays import Array
from geofence.evaluation.tasks import Task


class Workers(Protocol):
    """`count` workers, each the end of one lane."""

    count: int

    def submit(self, task: Task, lane: int) -> Future[Array]: ...

    def abandon(self, future: Future[Array], lane: int) -> None:
        """Nobody waits for this task any more."""


class InThisProcess:
    count = 1

    def submit(self, task: Task, lane: int) -> Future[Array]:
        future: Future[Array] = Future()
        future.set_result(task.perform())
        return future

    def abandon(self, future: Future[Array], lane: int) -> None:
        """It is already done."""

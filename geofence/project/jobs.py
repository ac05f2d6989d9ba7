"""Long work in the background. It stops when it is cancelled, or when nobody waits for it."""

import os
import weakref
from collections.abc import Callable, Hashable
from functools import cache, partial
from threading import Event, Thread
from time import monotonic
from typing import Generic, TypeVar

from geofence.evaluation.runner import Runner
from geofence.evaluation.workers import Workers
from geofence.evaluation.workers.processes import Processes

T = TypeVar("T")

PATIENCE_S = 3.0  # How long a job goes on with nobody waiting for it.
MOST_WORKERS = 3


@cache
def server_workers() -> Workers:
    """All visitors share these. They give way to the pages, so they may use every core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = Processes(min(cores or 1, MOST_WORKERS), in_background=True)
    workers.start()
    return workers


class _Stopped(Exception):
    pass


class Job(Generic[T]):
    """Does `work` on a thread, with a runner whose tasks go to `workers`. `key` names the question.

    `runner` has the partial results, and `share` is how much of its present run is done.
    """

    def __init__(self, key: Hashable, work: Callable[[Runner], T], workers: Workers) -> None:
        # With no cycle through the runner, its trips go as soon as the job does.
        self.key, self.runner = key, Runner(workers, partial(Job._watch, weakref.proxy(self)))
        self.share, self.is_cancelled = 0.0, False
        self._outcome: list[T] = []
        self._error: Exception | None = None
        self._wanted_s, self._over = monotonic(), Event()
        Thread(target=self._work, args=[work], daemon=True).start()

    @property
    def is_over(self) -> bool:
        return self._over.is_set()

    @property
    def has_lapsed(self) -> bool:
        """Whether it stopped only because nobody was waiting."""
        return self.is_over and not (self._outcome or self._error or self.is_cancelled)

    def outcome(self) -> T | None:
        """None until the work has finished. Raises what the work raised."""
        if self._error:
            raise self._error.with_traceback(None)
        return self._outcome[0] if self._outcome else None

    def wait(self, seconds: float) -> bool:
        """Keeps the job going. True once it is over."""
        self._wanted_s = monotonic() + seconds
        return self._over.wait(seconds)

    def cancel(self) -> None:
        self.is_cancelled = True

    def _watch(self, share: float) -> None:
        self.share = share
        if share < 1 and (self.is_cancelled or monotonic() > self._wanted_s + PATIENCE_S):
            raise _Stopped

    def _work(self, work: Callable[[Runner], T]) -> None:
        try:
            self._outcome.append(work(self.runner))
        except _Stopped:
            pass
        except Exception as error:
            self._error = error
        finally:
            self._over.set()

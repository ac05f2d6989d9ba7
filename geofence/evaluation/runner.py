"""The one runner. Every figure over many trips comes from here.

Each finished task goes into the cache, so a run that was stopped resumes where it was.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import takewhile

import numpy as np

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.cache import CACHE
from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.tasks import Task, tasks_of
from geofence.evaluation.workers import InThisProcess, Workers

TASKS_IN_FLIGHT = 2  # For each worker: one to do, and one so that it need not wait for the next.
HEARTBEAT_S = 0.2


class Runner:
    """`watch` is told the share done several times a second, and may raise to stop the run."""

    def __init__(
        self, workers: Workers | None = None, watch: Callable[[float], None] = lambda share: None
    ) -> None:
        self._workers, self._watch = workers or InThisProcess(), watch
        self.stage = ""  # What the present run is for, in words.
        self.runs_done = 0
        self._plans: dict[Evaluation, list[list[Task]]] = {}
        self._done: dict[Task, Array] = {}

    def run(self, *evaluations: Evaluation, stage: str = "") -> list[Result]:
        """They advance together, so that part-way through all have about the same trips."""
        self.stage = stage
        plans = {evaluation: tasks_of(evaluation) for evaluation in evaluations}
        if not all(plans.values()):
            raise InputError("There is no trip to score.")
        self._plans = self._plans | plans
        tasks = [task for plan in plans.values() for batch in plan for task in batch]
        self._perform(sorted(tasks, key=lambda task: task.first))
        self.runs_done += 1
        return [result for each in evaluations if (result := self.so_far(each))]

    def so_far(self, evaluation: Evaluation) -> Result | None:
        """The result on the pieces that every method has finished. Any thread may ask."""
        plan = self._plans.get(evaluation, [])
        batches = list(takewhile(lambda batch: all(task in self._done for task in batch), plan))
        if not batches:
            return None
        values = [np.concatenate([self._done[task] for task in batch], axis=3) for batch in batches]
        methods = [method for task in batches[0] for method in task.methods]
        order = [methods.index(method) for method in evaluation.scored_methods]
        pieces = [piece for batch in batches for piece in batch[0].pieces]
        return Result(evaluation, pieces, np.concatenate(values)[:, :, :, order])

    def together(self, evaluations: Sequence[Evaluation]) -> list[Result | None]:
        """As `so_far`, but all on the same pieces, so that they can be compared."""
        found = [self.so_far(evaluation) for evaluation in evaluations]
        count = min(len(result.pieces) if result else 0 for result in found)
        return [result.first(count) if result and count else None for result in found]

    @property
    def tasks_done(self) -> int:
        return len(self._done)

    def _perform(self, tasks: list[Task]) -> None:
        # A batch always goes to the same worker, which has its curves from last time.
        lanes: dict[int, deque[Task]] = defaultdict(deque)
        for task in tasks:
            if not self._recall(task):
                lanes[task.number % self._workers.count].append(task)
        flying: dict[Future[Array], tuple[int, Task]] = {}
        try:
            while flying or any(lanes.values()):
                self._watch(1 - (len(flying) + sum(map(len, lanes.values()))) / len(tasks))
                for lane, waiting in lanes.items():
                    is_free = [n for n, _ in flying.values()].count(lane) < TASKS_IN_FLIGHT
                    if is_free and waiting and not self._recall(task := waiting.popleft()):
                        flying[self._submit(task, lane)] = lane, task
                busy = [lane for lane, _ in flying.values()]
                is_full = all(busy.count(n) == TASKS_IN_FLIGHT for n in lanes if lanes[n])
                for future in wait(flying, HEARTBEAT_S * is_full, FIRST_COMPLETED).done:
                    self._done[flying.pop(future)[1]] = future.result()
        finally:
            for future, (lane, _) in flying.items():
                self._workers.abandon(future, lane)
        self._watch(1.0)

    def _recall(self, task: Task) -> bool:
        if (values := CACHE.peek(task.owner, task.key)) is not None:
            self._done[task] = values
        return values is not None

    def _submit(self, task: Task, lane: int) -> Future[Array]:
        def keep(future: Future[Array]) -> None:
            if not future.cancelled() and future.exception() is None:
                CACHE.put(task.owner, task.key, future.result())

        future = self._workers.submit(task, lane)
        future.add_done_callback(keep)
        return future


def evaluate(evaluation: Evaluation) -> Result:
    """Here and now, unwatched."""
    return Runner().run(evaluation)[0]

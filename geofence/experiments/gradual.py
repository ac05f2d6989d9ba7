"""An evaluation that grows a few trips at a time, so that it can be shown early and stopped."""

from collections.abc import Hashable, Mapping, Sequence
from time import monotonic
from typing import Generic, TypeVar

import numpy as np

from geofence.arrays import Array
from geofence.experiments.fleet import Evaluation, Job, Progress
from geofence.experiments.protocol import Piece

Key = TypeVar("Key", bound=Hashable)

STEP = 3
QUICK_LEAST, QUICK_MOST = 6, 60
QUICK_S = 5.0


class Gradual(Generic[Key]):
    """Several jobs on the same pieces. Those come in a random order, so any start is a sample."""

    def __init__(self, pieces: Sequence[Piece], jobs: Mapping[Key, Job]) -> None:
        self.pieces, self.jobs = pieces, jobs
        # Keyed by position, so that a step repeated by an interrupted run is counted once.
        self._steps: dict[int, dict[Key, Array]] = {}
        self._spent_s = 0.0

    @property
    def done(self) -> int:
        return min(STEP * len(self._steps), len(self.pieces))

    @property
    def finished(self) -> bool:
        return self.done == len(self.pieces)

    def advance(self) -> None:
        first, began_s = self.done, monotonic()
        pieces = self.pieces[first : first + STEP]
        if pieces:
            self._steps[first] = {key: job.score(pieces) for key, job in self.jobs.items()}
        self._spent_s += monotonic() - began_s

    def sample(self, progress: Progress) -> None:
        """Score as many pieces as a few seconds allow, unless that has been done."""
        while not self.finished and (share := self._sampled()) < 1:
            progress(share)
            self.advance()

    def _sampled(self) -> float:
        return max(self.done / QUICK_MOST, min(self._spent_s / QUICK_S, self.done / QUICK_LEAST))

    def finish(self, progress: Progress) -> None:
        start = self.done
        while not self.finished:
            progress((self.done - start) / (len(self.pieces) - start))
            self.advance()

    def results(self) -> dict[Key, Evaluation]:
        steps = list(self._steps.values())
        pieces = self.pieces[: STEP * len(steps)]
        return {
            key: Evaluation(job, pieces, np.concatenate([step[key] for step in steps]))
            for key, job in self.jobs.items()
        }

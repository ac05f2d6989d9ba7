"""An evaluation that grows a few trips at a time, so that it can be shown early and stopped."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from time import monotonic
from typing import Generic, TypeVar

import numpy as np

from geofence.arrays import Array
from geofence.evaluation.fleet import Evaluation, Job, Progress
from geofence.evaluation.protocols import Piece

Key = TypeVar("Key", bound=Hashable)

STEP = 3
QUICK_LEAST, QUICK_MOST = 6, 60  # Pieces. With few jobs the least is larger: QUICK_SCORES in all.
QUICK_SCORES = 36
QUICK_S = 5.0


class Gradual(Generic[Key]):
    """Several jobs on the same pieces. Those come in a random order, so any start is a sample.

    The `slow` jobs are left out of the quick sample.
    """

    def __init__(
        self, pieces: Sequence[Piece], jobs: Mapping[Key, Job], slow: Collection[Key] = ()
    ) -> None:
        self.pieces, self.jobs = pieces, jobs
        self._quick = [key for key in jobs if key not in slow]
        # Keyed by position, so that a step repeated by an interrupted run is counted once.
        self._tallies: dict[Key, dict[int, Array]] = {key: {} for key in jobs}
        self._spent_s = 0.0

    def _reached(self, keys: Collection[Key]) -> int:
        return min(len(self.pieces), *(STEP * len(self._tallies[key]) for key in keys))

    @property
    def done(self) -> int:
        """How many pieces the results cover."""
        return self._reached(self._quick)

    @property
    def finished(self) -> bool:
        return self._reached(self.jobs) == len(self.pieces)

    def _advance(self, keys: Collection[Key]) -> None:
        first, began_s = self._reached(keys), monotonic()
        for key in keys:
            if first not in self._tallies[key] and first < len(self.pieces):
                self._tallies[key][first] = self.jobs[key].score(self.pieces[first : first + STEP])
        self._spent_s += monotonic() - began_s

    def sample(self, progress: Progress) -> None:
        """Score as many pieces as a few seconds allow, unless that has been done."""
        while self.done < len(self.pieces) and (share := self._sampled()) < 1:
            progress(share)
            self._advance(self._quick)

    def _sampled(self) -> float:
        least = max(QUICK_LEAST, QUICK_SCORES / len(self.jobs))
        return max(self.done / QUICK_MOST, min(self._spent_s / QUICK_S, self.done / least))

    def finish(self, progress: Progress) -> None:
        start = self._reached(self.jobs)
        while not self.finished:
            progress((self._reached(self.jobs) - start) / (len(self.pieces) - start))
            self._advance(self.jobs)

    def results(self) -> dict[Key, Evaluation]:
        """For every job that has covered `done` pieces."""
        done = self.done
        tallies = {key: self._tallies[key] for key in self.jobs if self._reached([key]) >= done}
        return {
            key: Evaluation(
                self.jobs[key],
                self.pieces[:done],
                np.concatenate([steps[first] for first in range(0, done, STEP)]),
            )
            for key, steps in tallies.items()
        }

"""Score methods on many trips."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import FenceIndex
from geofence.decision.methods import PASSIVE, Method
from geofence.errors import InputError
from geofence.evaluation.outlook import COLUMNS, Outlook, Truth
from geofence.evaluation.protocols import Piece, Protocol, make_case
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.predictors.base import batches
from geofence.predictors.routes import Routes

# Enough pieces to batch the fitting well, and few enough for small memory and smooth progress.
CHUNK = 10
LOW_FLOOR = 1e-3

Progress = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class Job:
    """All but the trips. With no `fences` the grid is used; `also` lists further matrices."""

    methods: Sequence[Method]
    settings: Settings
    protocol: Protocol
    fences: FenceIndex | None = None
    routes: Routes | None = None
    also: Sequence[Payoff] = ()

    @property
    def payoffs(self) -> list[Payoff]:
        return list(dict.fromkeys([self.settings.payoff, *self.also]))

    @property
    def scored_methods(self) -> list[Method]:
        """Passive Wait is always scored: it is what the others are compared with."""
        return list(dict.fromkeys([*self.methods, PASSIVE]))

    @property
    def chunk_size(self) -> int:
        """Fewer pieces with many repeats, and one if a matrix acts on nearly every fence."""
        if any(payoff.floor < LOW_FLOOR for payoff in self.payoffs):
            return 1
        return max(1, min(CHUNK, 2 * CHUNK // self.protocol.repeats))

    def score(self, pieces: Sequence[Piece]) -> Array:
        """Shape (pieces, repeats, payoffs, methods, COLUMNS)."""
        repeats, methods = self.protocol.repeats, self.scored_methods
        cases = [make_case(p, self.settings, repeat) for p in pieces for repeat in range(repeats)]
        truth = Truth.of(cases, self.fences, self.protocol.cell_m)
        variants = [replace(self.settings, payoff=payoff) for payoff in self.payoffs]
        tallies = np.zeros((len(cases), len(variants), len(methods), COLUMNS))
        for predictor in dict.fromkeys(method.predictor for method in methods):
            using = {n: m for n, m in enumerate(methods) if m.predictor == predictor}
            floor = min(m.deciding_payoff(v).floor for m in using.values() for v in variants)
            outlook = Outlook.of(truth, predictor, self.settings, self.routes, floor)
            for row, variant in enumerate(variants):
                for column, method in using.items():
                    tallies[:, row, column] = outlook.tally(method, variant)
        return tallies.reshape(len(pieces), repeats, *tallies.shape[1:])


# A runner gives job.score of each chunk, in order. workers.py has parallel ones.
Runner = Callable[[Job, list[Sequence[Piece]]], Iterable[Array]]


def in_this_process(job: Job, chunks: list[Sequence[Piece]]) -> Iterable[Array]:
    return map(job.score, chunks)


@dataclass(frozen=True, eq=False)
class Evaluation:
    job: Job
    pieces: Sequence[Piece]
    tallies: Array

    def tally(self, method: Method, payoff: Payoff | None = None) -> Array:
        """Shape (pieces, repeats, COLUMNS)."""
        row = self.job.payoffs.index(payoff or self.job.settings.payoff)
        return self.tallies[:, :, row, self.job.scored_methods.index(method)]

    @property
    def drivers(self) -> list[str]:
        return [piece.trip.driver for piece in self.pieces]

    def only(self, wanted: Sequence[bool]) -> "Evaluation":
        pieces = [piece for piece, kept in zip(self.pieces, wanted, strict=True) if kept]
        return Evaluation(self.job, pieces, self.tallies[np.array(wanted)])


def evaluate(
    pieces: Sequence[Piece],
    job: Job,
    runner: Runner = in_this_process,
    progress: Progress | None = None,
) -> Evaluation:
    """`progress` is told the share done after each chunk."""
    if not pieces:
        raise InputError("There is no trip to score.")
    chunks = list(batches(pieces, job.chunk_size))
    tallies = []
    for tally in runner(job, chunks):
        tallies.append(tally)
        if progress:
            progress(len(tallies) / len(chunks))
    return Evaluation(job, pieces, np.concatenate(tallies))

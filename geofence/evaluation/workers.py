"""Runners that spread a job's chunks over cores or a Dask cluster, with identical results."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.fleet import Job
from geofence.evaluation.protocols import Piece

CONNECT_TIMEOUT_S = 10

_job: Job  # In a worker process: sent once, since its past trips can be large.


def _adopt(job: Job) -> None:
    global _job
    _job = job
    threadpool_limits(1)


def _score(pieces: Sequence[Piece]) -> Array:
    return _job.score(pieces)


@dataclass(frozen=True)
class Processes:
    count: int

    def __call__(self, job: Job, chunks: list[Sequence[Piece]]) -> Iterator[Array]:
        pool = ProcessPoolExecutor(
            min(self.count, len(chunks)), initializer=_adopt, initargs=(job,)
        )
        try:
            yield from pool.map(_score, chunks)
        finally:
            pool.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class Dask:
    address: str

    def __call__(self, job: Job, chunks: list[Sequence[Piece]]) -> Iterator[Array]:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('A scheduler needs the dask extra: pip install ".[dask]".') from None
        try:
            client = Client(self.address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {self.address}: {error}") from None
        with client:
            if not client.nthreads():
                raise InputError(f"The Dask scheduler at {self.address} has no workers.")
            [shared] = client.scatter([job], broadcast=True, hash=False)
            futures = [client.submit(Job.score, shared, chunk, pure=False) for chunk in chunks]
            yield from (future.result() for future in futures)

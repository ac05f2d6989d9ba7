"""Workers on a Dask cluster."""

from concurrent.futures import Future
from typing import Any

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.tasks import Task
from geofence.evaluation.workers.packing import pack, perform

CONNECT_TIMEOUT_S = 10


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('A scheduler needs the dask extra: pip install ".[dask]".') from None
        try:
            self._client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        self.count = sum(self._client.nthreads().values())
        if not self.count:
            self.close()
            raise InputError(f"The Dask scheduler at {address} has no workers.")
        self._executor = self._client.get_executor(pure=False)
        self._sent: dict[int, tuple[Any, Any]] = {}  # The thing too, so that its id stays its own.

    def submit(self, task: Task, lane: int) -> Future[Array]:
        packed, shared = pack(task)
        for name, thing in shared.items():
            if name not in self._sent:
                self._sent[name] = thing, self._client.scatter([thing], hash=False)[0]
        return self._executor.submit(perform, packed, {n: self._sent[n][1] for n in shared})

    def abandon(self, future: Future[Array], lane: int) -> None:
        future.cancel()

    def close(self) -> None:
        self._client.close()

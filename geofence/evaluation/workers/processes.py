"""Worker processes on this machine.

`multiprocessing` will not do: it would run Streamlit's page again in each worker, cannot send a
batch back to the worker that has its curves, and cannot stop one task.
"""

import atexit
import os
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread, Timer
from typing import Any

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.tasks import Task
from geofence.evaluation.workers.packing import pack

_PACKAGE_HOME = str(Path(__file__).parents[3])
GRACE_S = 3.0  # An abandoned task that ends by then is kept, and so is all that its worker knows.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# The GNU allocator would otherwise hand NumPy's temporaries back to the system after every use.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": "33554432", "MALLOC_TRIM_THRESHOLD_": "134217728"}


class Processes:
    """`in_background` workers give way to everything else. Each starts when it is first needed."""

    def __init__(self, count: int, *, in_background: bool = False) -> None:
        self.count = count
        self._workers = [_Worker(in_background) for _ in range(count)]
        _OPEN.add(self)

    def start(self) -> None:
        """Start them now, so that the first task need not wait."""
        for worker in self._workers:
            worker.orders.put(_START)

    def submit(self, task: Task, lane: int) -> Future[Array]:
        future: Future[Array] = Future()
        self._workers[lane].orders.put((task, future))
        return future

    def abandon(self, future: Future[Array], lane: int) -> None:
        def stop() -> None:
            if not future.done():
                self._workers[lane].kill()

        if not future.cancel():
            timer = Timer(GRACE_S, stop)
            timer.daemon = True
            timer.start()

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
        for worker in self._workers:
            worker.thread.join()
        _OPEN.discard(self)


_OPEN: set[Processes] = set()


@atexit.register
def close_all() -> None:
    """A worker would end by itself after its parent, but not while it is still starting."""
    for processes in list(_OPEN):
        processes.close()


_START, _STOP = "start", "stop"


class _Worker:
    """A process, and the thread that talks to it.

    An order is a task with its future, _START, _STOP, or the id of a shared thing that has gone.
    """

    def __init__(self, in_background: bool) -> None:
        self._flags = ["--background"] * in_background
        self._process: subprocess.Popen | None = None
        self._known: set[int] = set()
        self._is_stopped, self._starting = False, Lock()
        self.orders: SimpleQueue = SimpleQueue()
        self.thread = Thread(target=self._follow_orders, daemon=True)
        self.thread.start()

    def kill(self) -> None:
        if process := self._process:
            process.kill()

    def stop(self) -> None:
        """For good: an order that is still waiting fails, and starts no new process."""
        with self._starting:
            self._is_stopped = True
        self.orders.put(_STOP)
        self.kill()

    def _follow_orders(self) -> None:
        while (order := self.orders.get()) is not _STOP:
            if isinstance(order, tuple):
                self._perform(*order)
            else:
                with suppress(OSError):
                    self._running() if order is _START else self._forget(order)
            del order  # Or it would keep a visitor's trips until the next one comes.
        self._bury()

    def _perform(self, task: Task, future: Future[Array]) -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            future.set_result(self._answer(task))
        except Exception as error:
            future.set_exception(error)

    def _answer(self, task: Task) -> Array:
        packed, shared = pack(task)
        try:
            process = self._running()
            new = {name: thing for name, thing in shared.items() if name not in self._known}
            for name, thing in new.items():
                self._known.add(name)
                weakref.finalize(thing, self.orders.put, name).atexit = False
            self._send(packed, new, ())
            answer = pickle.load(process.stdout)  # type: ignore[arg-type]
        except (OSError, EOFError, pickle.UnpicklingError):
            self._bury()
            raise InputError("A worker process was stopped, perhaps for lack of memory.") from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _forget(self, name: int) -> None:
        if name in self._known:
            self._known.remove(name)
            self._send(None, {}, (name,))

    def _send(self, *message: Any) -> None:
        assert self._process and self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _running(self) -> subprocess.Popen:
        with self._starting:
            if self._is_stopped:
                raise ChildProcessError
            if self._process is None or self._process.poll() is not None:
                self._bury()
                self._process = self._started()
            return self._process

    def _started(self) -> subprocess.Popen:
        paths = {"PYTHONPATH": os.pathsep.join(filter(None, [_PACKAGE_HOME, *sys.path]))}
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "geofence.evaluation.workers.child", *self._flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=KEEP_MEMORY | dict(os.environ) | ONE_THREAD | paths,
            # Ctrl-C is for the parent. In a new session, Linux would ignore its niceness.
            process_group=0,
        )

    def _bury(self) -> None:
        if process := self._process:
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()
        self._process, self._known = None, set()

"""A worker process: tasks come in on stdin, and their values go out on stdout."""

import os
import pickle
import sys
import traceback
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any

from geofence.errors import InputError
from geofence.evaluation.workers.packing import perform


def _listen(messages: SimpleQueue) -> None:
    """The pipe closes when the parent ends, however it ends. Then this ends too, even mid-task."""
    try:
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(packed: bytes, shared: dict[int, Any]) -> Any:
    try:
        return perform(packed, shared)
    except InputError as error:
        return InputError(str(error))
    except Exception:
        return RuntimeError(f"A worker failed:\n{traceback.format_exc()}")


def _load_libraries() -> None:
    """Now, while nobody is waiting. scikit-learn would bring in pandas too, for 70 MB."""
    sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        import_module("sklearn.neighbors")
    finally:
        del sys.modules["pandas"]


def serve(in_background: bool) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # So that nothing which a library prints can get among the answers.
    messages: SimpleQueue = SimpleQueue()
    Thread(target=_listen, args=[messages], daemon=True).start()
    if in_background:
        if hasattr(os, "nice"):
            os.nice(19)
        _load_libraries()
    shared: dict[int, Any] = {}
    while True:
        packed, new, gone = messages.get()
        shared = {name: shared[name] for name in shared if name not in gone} | new
        if packed:
            pickle.dump(_answer(packed, shared), answers)
            answers.flush()
        del new


if __name__ == "__main__":
    serve(in_background="--background" in sys.argv)

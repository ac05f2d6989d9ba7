"""Standard output that explains its failures, whoever prints to it."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

from geofence.errors import InputError


class ReaderLeft(Exception):
    """The reader of the pipe, such as `head`, has had enough."""


@contextmanager
def guarded_stdout() -> Iterator[None]:
    if isinstance(sys.stdout, io.TextIOWrapper):  # Names may hold any character, on Windows too.
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    guarded: Any = _Guarded(sys.stdout) if sys.stdout else _Closed()
    with redirect_stdout(guarded):
        try:
            yield
        except SystemExit as leaving:
            if not leaving.code:  # As after --help.
                guarded.flush()
            raise
        guarded.flush()


class _Guarded:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            raise self._failed(error) from None

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            raise self._failed(error) from None

    def _failed(self, error: OSError) -> Exception:
        # What is still buffered must go somewhere, or Python would fail again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        if isinstance(error, BrokenPipeError):
            return ReaderLeft()
        return InputError(f"Cannot write to stdout: {error.strerror}.")


class _Closed(io.TextIOBase):
    def write(self, text: str) -> int:
        raise InputError("Cannot write to stdout: It is closed.")

"""Files are written whole or not at all, whatever stops the writing."""

import errno
import os
import secrets
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

from geofence.errors import InputError

ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def write_whole(path: str | Path, content: str | bytes, *, private: bool = False) -> None:
    """Text is written as UTF-8. A pipe or a device has nothing to lose, and is simply written.

    A `private` file is open to its owner alone, whatever it replaces.
    """
    path = Path(path)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    with _explained(path):
        if (stream := _stream(path)) is not None:
            with open(stream, "wb", closefd=stream is path) as file:
                file.write(data)
            return
        target = path.resolve()
        with _draft_for(target, private) as (draft, file):
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            file.close()
            draft.replace(target)


def check_writable(path: str | Path) -> None:
    """Refuses now what `write_whole` would refuse after the work. Nothing is changed."""
    path = Path(path)
    with _explained(path):
        if _stream(path) is None:
            with _draft_for(path.resolve()):
                pass


class Terminated(SystemExit):
    """What KeyboardInterrupt is to Ctrl-C, for SIGTERM and SIGHUP."""


@contextmanager
def tidy_on_termination() -> Iterator[None]:
    """Lets the block clean up before SIGTERM or SIGHUP ends the process.

    A signal that the program handles or ignores, as under nohup, is left alone.
    """
    received = []

    def unwind(number: int, frame: object) -> NoReturn:
        received.append(number)
        raise Terminated(128 + number)

    may_handle = threading.current_thread() is threading.main_thread()
    taken = [n for n in ENDING_SIGNALS if may_handle and signal.getsignal(n) is signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _stream(path: Path) -> Path | int | None:
    """What to open if `path` is not a file to replace. Raises if it may not be written."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "It is a folder")
    if (descriptor := _descriptor(path)) is not None:
        return descriptor
    # Replacing a file needs no permission on the file itself, so the system would not object.
    if not (mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "It is read-only")
    return None if stat.S_ISREG(mode) else path


def _descriptor(path: Path) -> int | None:
    """1 for /dev/stdout, and so on. Even a file behind it is the shell's, and is not replaced."""
    folder = path.parent.resolve()
    if folder == Path("/dev/fd").resolve():
        return int(path.name)
    return _descriptor(folder / path.readlink()) if path.is_symlink() else None


@contextmanager
def _draft_for(target: Path, private: bool = False) -> Iterator[tuple[Path, BinaryIO]]:
    """An empty file beside the target, with its owner and permissions, for the block's length."""
    draft = target.with_name(f".geofence-{secrets.token_hex(8)}.tmp")
    old = target.stat() if target.exists() else None
    mode = 0o600 if old or private else 0o666  # A private file's draft is never open to others.
    with tidy_on_termination():
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                if old:
                    _inherit(draft, old, mode if private else stat.S_IMODE(old.st_mode))
                yield draft, file
        except PermissionError:
            if draft.exists():
                raise
            raise OSError(errno.EACCES, "Its folder is read-only") from None
        finally:
            with suppress(OSError):
                draft.unlink()


def _inherit(draft: Path, old: os.stat_result, mode: int) -> None:
    """As far as this user and this file system allow."""
    if hasattr(os, "chown"):
        for owner in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(draft, *owner)
    with suppress(OSError):
        draft.chmod(mode)

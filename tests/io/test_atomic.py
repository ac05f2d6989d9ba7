import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from geofence.errors import InputError
from geofence.io.atomic import check_writable, write_whole
from tests.needs import ROOT


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "out.csv").write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_file_is_replaced_and_keeps_its_permissions(old):
    old.chmod(0o640)
    check_writable(old)
    assert contents(old.parent) == {"out.csv": "old"}
    write_whole(old, "é\n")
    assert old.read_bytes() == b"\xc3\xa9\n"
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
    assert list(old.parent.iterdir()) == [old]


def test_a_new_file_has_the_usual_permissions_even_with_the_longest_name(old):
    write_whole(new := old.with_name("n" * 255), b"new")
    assert new.stat().st_mode == old.stat().st_mode


@pytest.mark.parametrize("name", ["out.csv", "not-yet.csv"])
def test_a_link_is_written_through(old, name):
    (link := old.with_name("link")).symlink_to(name)
    write_whole(link, "new")
    assert link.is_symlink() and old.with_name(name).read_text() == "new"


def test_a_device_and_a_named_pipe_stay_what_they_are(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    check_writable(pipe)  # With no reader yet, opening it would wait for ever.
    with ThreadPoolExecutor() as pool:
        read = pool.submit(pipe.read_text)
        write_whole(pipe, "new")
    assert read.result() == "new" and pipe.is_fifo()
    write_whole(os.devnull, "new")
    assert stat.S_ISCHR(os.lstat(os.devnull).st_mode)


def test_a_file_that_the_shell_opened_is_added_to(old):
    with old.open("a") as file:
        write_whole(f"/dev/fd/{file.fileno()}", ", new")
        file.write(", later")
    assert old.read_text() == "old, new, later"


@pytest.mark.parametrize("attempt", [check_writable, lambda path: write_whole(path, "new")])
@pytest.mark.parametrize(
    ("name", "cause"),
    [("no/a", "No such"), (".", "a folder"), ("out.csv", "read-only"), ("loop", "symbolic links")],
)
def test_what_cannot_be_written_is_refused(old, attempt, name, cause):
    old.chmod(0o444)
    old.with_name("loop").symlink_to("loop")
    with pytest.raises(InputError, match=f"Cannot write .*{cause}"):
        attempt(old.parent / name)
    assert old.read_text() == "old"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mishap", "status"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))", 1),
        *(
            (f"os.fsync = lambda _: signal.raise_signal({number})", -number)
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        ),
    ],
)
def test_a_write_that_is_stopped_leaves_just_the_old_file(old, mishap, status):
    script = f"""
import os, resource, signal
from geofence.io.atomic import write_whole
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
{mishap}
write_whole({str(old)!r}, "new" * 100)
"""
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert ended.returncode == status
    assert contents(old.parent) == {"out.csv": "old"}


def test_a_signal_that_the_program_handles_is_left_to_it(old, monkeypatch):
    heard = []
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGTERM))
    before = signal.signal(signal.SIGTERM, lambda number, _: heard.append(number))
    try:
        write_whole(old, "new")
    finally:
        signal.signal(signal.SIGTERM, before)
    assert (heard, old.read_text()) == ([signal.SIGTERM], "new")

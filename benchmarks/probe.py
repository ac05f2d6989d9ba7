"""Runs one `geofence` command, of whichever version is on the path, and notes what it cost.

Usage: python probe.py NOTES ROUNDS ARGUMENTS...
"""

import json
import logging
import resource
import sys
import time
from contextlib import redirect_stderr
from importlib import import_module
from io import StringIO
from pathlib import Path


def peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def cpu_s(arguments: list[str]) -> float:
    """The command's own, less that of reading its files, which is the same in every version."""
    from geofence import read_fences, read_trips
    from geofence.cli import main

    after = dict(zip(arguments, arguments[1:], strict=False))
    began_s = time.process_time()
    for flag, read in (
        (arguments[0], read_trips),
        ("--history", read_trips),
        ("--fences", read_fences),
    ):
        if flag in after:
            read(after[flag])
    read_s = time.process_time()
    with redirect_stderr(StringIO()) as messages:
        if main(arguments):
            raise SystemExit(messages.getvalue())
    return (time.process_time() - read_s) - (read_s - began_s)


if __name__ == "__main__":
    notes, rounds, *command = sys.argv[1:]
    logging.disable()
    import_module("sklearn.neighbors")  # Start-up is not measured.
    import_module("geofence").read_trips(command[1])
    best_s = min(cpu_s(command) for _ in range(int(rounds)))
    Path(notes).write_text(json.dumps([best_s, peak_mb()]))

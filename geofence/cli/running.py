"""Where a command's work is done: here, in other processes, or on a cluster."""

import argparse
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from geofence.cli.console import progress
from geofence.errors import require_between
from geofence.evaluation.runner import Runner
from geofence.evaluation.workers import Workers
from geofence.evaluation.workers.cluster import Cluster
from geofence.evaluation.workers.processes import Processes


def add_running_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--jobs", type=int, default=1, metavar="N", help="processes; 0 or -1 for one a core (1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which gets the trips")


def check_running_options(args: argparse.Namespace) -> None:
    require_between("--jobs", args.jobs, -1, 256)
    if args.sample is not None:
        require_between("--sample", args.sample, 1, 10**9)


@contextmanager
def runner_for(args: argparse.Namespace) -> Iterator[Runner]:
    with ExitStack() as stack:
        workers: Workers | None = None
        count = args.jobs if args.jobs > 0 else os.cpu_count() or 1
        if args.scheduler:
            workers = stack.enter_context(closing(Cluster(args.scheduler)))
        elif count > 1:
            workers = stack.enter_context(closing(Processes(count)))
        yield Runner(workers, stack.enter_context(progress("Scoring")))

"""`geofence evaluate` and `geofence sweep`: averages over many trips."""

import argparse
import os
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from geofence.analysis.experiments.sweeps import VARIABLES, Point, job_at, sweep_table
from geofence.cli.console import print_json, progress, tell
from geofence.cli.inputs import add_tracks, fences_for, routes_for, trips_in
from geofence.cli.options import add_method_options, chosen
from geofence.decision.layouts import FenceIndex
from geofence.decision.methods import PAPERS_THREE
from geofence.errors import InputError, require_between
from geofence.evaluation.fleet import Job, Runner, evaluate, in_this_process
from geofence.evaluation.protocols import Piece, Protocol, select
from geofence.evaluation.summary import Summary, summarise
from geofence.evaluation.workers import Dask, Processes
from geofence.io import table_csv
from geofence.present.tables import method_table
from geofence.wording import counted

HEADINGS = {"once": "when a fence fires once", "paper": "by the paper's scoring"}


def configure_evaluate(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    add = parser.add_argument
    add("--fences", type=Path, metavar="FILE", help="instead of the paper's grid")
    add("--cell", dest="cell_m", type=float, metavar="M", help="side of a grid cell (1000)")
    add("--repeats", type=int, metavar="N", help="thinnings of each trip (2)")
    add("--min-duration", dest="min_duration_s", type=float, metavar="S", help="of a trip (600)")
    add("--min-speed", dest="min_speed_m_per_s", type=float, metavar="M/S", help="start to end (5)")
    add("--strict-split", action="store_true", help="cut at every irregular gap, as the paper does")
    add("--jobs", type=int, default=1, metavar="N", help="processes; 0 or -1 for one a core (1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which gets the trips")
    add("--json", action="store_true", help="print JSON")
    add_method_options(parser)


def configure_sweep(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=A,B,…",
        help=f"repeatable; each is varied alone. Names: {', '.join(VARIABLES)}",
    )
    configure_evaluate(parser)


def run_evaluate(args: argparse.Namespace) -> None:
    runner = _runner(args)
    pieces, job = _prepare(args)
    with progress("Scoring") as update:
        run = evaluate(pieces, job, runner, update)
    if args.json:
        print_json({"trips": len(pieces), "results": [_as_json(s) for s in summarise(run)]})
        return
    for scoring, heading in HEADINGS.items():
        print(f"Per trip over {counted(len(pieces), 'trip')}, {heading} (95% intervals):")
        print(method_table(run, job.settings.payoff, scoring).to_string(index=False), end="\n\n")


def run_sweep(args: argparse.Namespace) -> None:
    points, runner = [point for text in args.vary for point in _points(text)], _runner(args)
    if args.fences and any(name == "cell" for name, _ in points):
        raise InputError("cell sizes the grid, so it cannot be varied together with --fences.")
    pieces, job = _prepare(args)
    runs = {}
    for point, varied in {point: job_at(job, point) for point in points}.items():
        with progress("{}={}".format(*point)) as update:
            runs[point] = evaluate(pieces, varied, runner, update)
    table = sweep_table(runs)
    if args.json:
        print_json({"trips": len(pieces), "results": table.to_dict("records")})
    else:
        sys.stdout.write(table_csv(table.round(4)))


def _points(text: str) -> list[Point]:
    name, _, listed = text.partition("=")
    if name not in VARIABLES:
        raise InputError(f"Cannot vary “{name}”. Choose from {', '.join(VARIABLES)}.")
    if not listed and VARIABLES[name].values:
        return [(name, value) for value in VARIABLES[name].values]
    try:
        return [(name, v.strip() if name == "kernel" else float(v)) for v in listed.split(",")]
    except ValueError:
        raise InputError(f"--vary {text}: give numbers between commas, as in rate=0.5,1.") from None


def _runner(args: argparse.Namespace) -> Runner:
    require_between("--jobs", args.jobs, -1, 256)
    if args.scheduler:
        return Dask(args.scheduler)
    count = args.jobs if args.jobs > 0 else os.cpu_count() or 1
    return Processes(count) if count > 1 else in_this_process


def _prepare(args: argparse.Namespace) -> tuple[list[Piece], Job]:
    settings, methods = chosen(args, PAPERS_THREE)
    given = {field.name: getattr(args, field.name) for field in fields(Protocol)}
    protocol = Protocol(**{name: value for name, value in given.items() if value is not None})
    trips = trips_in(args.tracks, args)
    fences = fences_for(trips, args)
    selection = select(trips, protocol)
    if not selection.pieces:
        raise InputError(selection.advice("--min-duration", "--min-speed", "--strict-split"))
    tell(selection.report)
    if selection.sparse:
        tell("warning: These fixes are already sparse, so the true path between them is a guess.")
    learns = any(method.predictor == "history" for method in methods)
    routes = routes_for(trips, args) if learns else None
    index = FenceIndex(fences) if args.fences else None
    return selection.pieces, Job(methods, settings, protocol, index, routes)


def _as_json(summary: Summary) -> dict[str, Any]:
    return {
        "method": str(summary.method),
        "value": {scoring: estimate.mean for scoring, estimate in summary.value.items()},
        "interval": {scoring: estimate[1:] for scoring, estimate in summary.value.items()},
        "gain": {scoring: estimate.mean for scoring, estimate in summary.gain.items()},
        "gain_interval": {scoring: estimate[1:] for scoring, estimate in summary.gain.items()},
        "hits": summary.hits,
        "false_acts": summary.false_acts,
        "misses": summary.misses,
        "visits": summary.visits,
        "acts": summary.acts.mean,
        "late_catches": summary.late_catches,
        "spread_m": summary.spread_m.mean,
        "delay_s": summary.delay_s,
    }

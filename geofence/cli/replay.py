"""`geofence replay`: every visit and act, trip by trip."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from geofence.cli.console import as_json, keep_inputs, printable, progress, tell, write
from geofence.cli.inputs import add_tracks, dataset_in, fences_for
from geofence.cli.options import add_method_options, chosen, suited_to
from geofence.decision.methods import PAPER, PASSIVE, Method
from geofence.errors import InputError
from geofence.evaluation.cache import routes_of
from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.measures import Record, records
from geofence.evaluation.protocols import WholeTrips, whole_trip
from geofence.evaluation.replay import replay
from geofence.evaluation.runner import Runner
from geofence.evaluation.scoring import SCORINGS
from geofence.model.dataset import Dataset
from geofence.model.trips import Trip
from geofence.present.sentences.captions import fence_line, total_line


def configure(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    parser.add_argument("--fences", type=Path, required=True, metavar="FILE")
    parser.add_argument("--trip", metavar="ID", help="only this trip (all of them)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--skip-empty", action="store_true", help="in JSON, leave out idle fences")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write one trip's player")
    add_method_options(parser)


def run(args: argparse.Namespace) -> None:
    if args.html:
        keep_inputs(args.html, [*args.tracks, args.fences])
    settings, methods = chosen(args, [PAPER, PASSIVE])
    loaded = dataset_in(args.tracks, args)
    wanted = Dataset(loaded.title, tuple(_wanted(loaded.trips, args.trip)))
    evaluation = Evaluation(
        wanted,
        WholeTrips(least_points=1),
        tuple(methods),
        fences=tuple(fences_for(wanted.trips, args)),
        past=dataset_in(args.history, args) if args.history else loaded,
        settings=suited_to(wanted.trips, settings, args),
        measure=records,
    )
    with progress("Replaying") as update:
        [result] = Runner(watch=update).run(evaluation)
    if args.html:
        _write_player(result, loaded, args.html)
    if args.json:
        sys.stdout.writelines(_json(result, args.skip_empty))
    else:
        sys.stdout.writelines(printable(line) + "\n" for line in _lines(result))


def _wanted(trips: Sequence[Trip], trip_id: str | None) -> Sequence[Trip]:
    found = [trip for trip in trips if trip_id in (None, trip.id)]
    if not found:
        examples = ", ".join(f"“{trip.id}”" for trip in trips[:3])
        raise InputError(f"No trip has the id “{trip_id}”. The ids begin with {examples}.")
    return found


def _in_order(result: Result) -> Iterator[tuple[Trip, Method, Record]]:
    """As the trips were read."""
    row = {piece.trip.id: number for number, piece in enumerate(result.pieces)}
    for trip in result.evaluation.dataset.trips:
        for method in result.evaluation.methods:
            yield trip, method, result.of(method)[row[trip.id], 0]


def _write_player(result: Result, loaded: Dataset, path: Path) -> None:
    from geofence.present.player.html import export_html  # pydeck is slow to import.

    asked = result.evaluation
    visiting = (trip for trip, _, record in _in_order(result) if len(record.visits.fence))
    trip = next(visiting, asked.dataset.trips[0])
    case, past = whole_trip(trip, asked.settings), routes_of(asked.past or loaded)
    methods = [*asked.methods, PASSIVE][:2]
    pair = [replay(case, asked.fences or (), m, asked.settings, past) for m in methods]
    write(path, export_html(pair, loaded))
    tell(f"Wrote {path}. It contains the coordinates of trip “{trip.id}”.")


def _entries(record: Record) -> dict[int, dict[str, Any]]:
    """For each fence at which anything happened."""
    entries: dict[int, dict[str, Any]] = {
        fence: {"visits": [], "acts": [], "value": dict(zip(SCORINGS, values, strict=True))}
        for fence, values in zip(record.fences.tolist(), record.values.tolist(), strict=True)
    }
    for fence, *stay_s in zip(*(c.tolist() for c in vars(record.visits).values()), strict=True):
        entries[fence]["visits"].append(stay_s)
    for fence, t_s, p, inside in record.acts.tolist():
        entries[int(fence)]["acts"].append({"t": t_s, "p": p, "inside": bool(inside)})
    return entries


def _json(result: Result, skip_empty: bool) -> Iterator[str]:
    """In pieces: with an entry for every trip, method and fence, the whole can be gigabytes."""
    settings, fences = result.evaluation.settings, result.evaluation.fences or ()
    implied = settings.payoff.threshold if settings.threshold is None else settings.threshold
    yield as_json({"cutoff_s": settings.cutoff_s, "threshold": implied})[:-1] + ', "results": ['
    names = [f'"fence": {json.dumps(fence.name)}, ' for fence in fences]
    nothing = as_json({"visits": [], "acts": [], "value": dict.fromkeys(SCORINGS, 0.0)})[1:]
    empty = {} if skip_empty else {number: name + nothing for number, name in enumerate(names)}
    comma = ""
    for trip, method, record in _in_order(result):
        start = as_json({"method": str(method), "trip": trip.id})[:-1] + ", "
        eventful = {n: names[n] + as_json(entry)[1:] for n, entry in _entries(record).items()}
        if ends := (empty | eventful).values():
            yield comma + start + f", {start}".join(ends)
            comma = ", "
    yield "]}\n"


def _lines(result: Result) -> Iterator[str]:
    """A line for each fence at which anything happened, and each method's total."""
    fences = result.evaluation.fences or ()
    for trip, method, record in _in_order(result):
        for number, entry in _entries(record).items():
            yield fence_line(trip, fences[number], method, entry["visits"], entry["acts"])
    for method in result.evaluation.methods:
        paper, once = np.sum([each.values.sum(axis=0) for each in result.of(method).flat], axis=0)
        yield total_line(method, len(result.pieces), once, paper)

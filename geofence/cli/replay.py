"""`geofence replay`: every visit and act, trip by trip."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from geofence.cli.console import keep_inputs, print_json, printable, progress, tell, write
from geofence.cli.inputs import add_tracks, fences_for, routes_for, trips_in
from geofence.cli.options import add_method_options, chosen, suited_to
from geofence.decision.methods import PAPER, PASSIVE
from geofence.errors import InputError
from geofence.evaluation.replay import Replay, replay, whole_trip
from geofence.evaluation.scoring import SCORINGS
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.trips import Trip
from geofence.wording import brief, clock, counted, percent


def configure(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    parser.add_argument("--fences", type=Path, required=True, metavar="FILE")
    parser.add_argument("--trip", metavar="ID", help="only this trip (all of them)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write one trip's player")
    add_method_options(parser)


def run(args: argparse.Namespace) -> None:
    if args.html:
        keep_inputs(args.html, [*args.tracks, args.fences])
    settings, methods = chosen(args, [PAPER, PASSIVE])
    trips = trips_in(args.tracks, args)
    wanted = _wanted(trips, args.trip)
    fences, routes = fences_for(wanted, args), routes_for(trips, args)
    settings = suited_to(wanted, settings, args)
    results: list[dict[str, Any]] = []
    with progress("Replaying") as update:
        for number, trip in enumerate(wanted, 1):
            case = whole_trip(trip, settings)
            for method in methods:
                results += _results(replay(case, fences, method, settings, routes))
            update(number / len(wanted))
    if args.html:
        from geofence.present.player.html import (
            export_html,  # It brings in pydeck, which is slow to import.
        )

        trip_id = next((result["trip"] for result in results if result["visits"]), wanted[0].id)
        case = whole_trip(_wanted(wanted, trip_id)[0], settings)
        pair = [replay(case, fences, m, settings, routes) for m in [*methods, PASSIVE][:2]]
        write(args.html, export_html(pair, Dataset(args.tracks[0].name, tuple(trips))))
        tell(f"Wrote {args.html}. It contains the coordinates of trip “{trip_id}”.")
    if args.json:
        implied = settings.payoff.threshold if settings.threshold is None else settings.threshold
        print_json({"cutoff_s": settings.cutoff_s, "threshold": implied, "results": results})
    else:
        print("\n".join(map(printable, _lines(results, fences))))


def _wanted(trips: Sequence[Trip], trip_id: str | None) -> Sequence[Trip]:
    found = [trip for trip in trips if trip_id in (None, trip.id)]
    if not found:
        examples = ", ".join(f"“{trip.id}”" for trip in trips[:3])
        raise InputError(f"No trip has the id “{trip_id}”. The ids begin with {examples}.")
    return found


def _results(played: Replay) -> Iterator[dict[str, Any]]:
    values = {scoring: played.value(scoring).tolist() for scoring in SCORINGS}
    for number, fence in enumerate(played.fences):
        visits = played.visits[played.visits.fence == number]
        yield {
            "method": str(played.method),
            "trip": played.case.trip.id,
            "fence": fence.name,
            "visits": np.column_stack([visits.start_s, visits.end_s]).tolist(),
            "acts": [{"t": t, "p": p, "inside": inside} for t, p, inside in played.acts(number)],
            "value": {scoring: values[scoring][number] for scoring in SCORINGS},
        }


def _act_in_words(t: float, p: float, inside: bool) -> str:
    return f"{'hit' if inside else 'false act'} at {clock(t)} ({percent(p)})"


def _lines(results: list[dict[str, Any]], fences: Sequence[Fence]) -> Iterator[str]:
    """A line for each fence at which anything happened, and each method's total."""
    for result, fence in zip(results, cycle(fences)):
        if result["visits"] or result["acts"]:
            where = "outside" if fence.trigger == "exit" else "inside"
            visits = [
                f"{clock(start)}–{clock(end) if np.isfinite(end) else 'end'}"
                for start, end in result["visits"]
            ]
            acts = [_act_in_words(**act) for act in result["acts"]]
            yield (
                f"{result['trip']}  {result['fence']}  {result['method']}: "
                f"{where + ' ' + ', '.join(visits) if visits else 'never ' + where}; "
                f"{', '.join(acts) or 'no act'}"
            )
    trips = counted(len({result["trip"] for result in results}), "trip")
    for method in dict.fromkeys(result["method"] for result in results):
        own = [result["value"] for result in results if result["method"] == method]
        paper, once = (brief(sum(value[scoring] for value in own)) for scoring in SCORINGS)
        yield f"Total for {method} on {trips}: {once} firing once, {paper} by the paper's scoring"

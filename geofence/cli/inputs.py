"""Reading the files that a command names, and reporting their repairs."""

import argparse
import json
import re
from collections.abc import Sequence
from pathlib import Path

from geofence.cli.console import tell
from geofence.cli.reading import add_read_options, read_options
from geofence.errors import InputError
from geofence.evaluation.places import are_far_apart
from geofence.evaluation.scenario import Scenario
from geofence.io import Source, load_fences, load_trips
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.trips import Trip
from geofence.present.sentences.basis import FAR_APART
from geofence.project.saved.scenario import parse_scenario

SCENARIO_MARK = re.compile(rb'"format"\s*:\s*"geofence-lab\\?/scenario"')


def add_tracks(
    parser: argparse.ArgumentParser, count: str = "+", meaning: str = "files of trips"
) -> None:
    parser.add_argument("tracks", nargs=count, type=Path, metavar="TRACKS", help=meaning)
    add_read_options(parser)


def trips_in(paths: Sequence[Path], args: argparse.Namespace) -> list[Trip]:
    return _trips([Source.from_path(path) for path in paths], args)


def _trips(sources: Sequence[Source], args: argparse.Namespace) -> list[Trip]:
    loaded = load_trips(sources, read_options(args))
    for line in loaded.report.lines():
        tell(line)
    return list(loaded.trips)


def fences_for(trips: Sequence[Trip], args: argparse.Namespace) -> list[Fence]:
    if args.fences is None:
        return []
    loaded = load_fences([Source.from_path(args.fences)], read_options(args))
    for line in loaded.report.lines():
        tell(line)
    if are_far_apart(trips, loaded.fences):
        tell(f"warning: {FAR_APART}")
    return list(loaded.fences)


def dataset_in(paths: Sequence[Path], args: argparse.Namespace) -> Dataset:
    return Dataset(paths[0].name, tuple(trips_in(paths, args)))


def scenario_or_dataset_in(args: argparse.Namespace) -> Scenario | Dataset:
    sources = [Source.from_path(path) for path in args.tracks]  # Once: one may be a pipe.
    saved = next(filter(_is_scenario, sources), None)
    if saved is None:
        return Dataset(sources[0].name, tuple(_trips(sources, args)))
    if len(sources) > 1:
        raise InputError(
            f"{saved.name} is a saved scenario, which brings its own trip. Replay it alone."
        )
    return parse_scenario(saved.content)


def _is_scenario(source: Source) -> bool:
    """Without parsing, so that a damaged one is known too, and large tracks are parsed once."""
    content, encoding = source.content, json.detect_encoding(source.content)
    if not encoding.startswith("utf-8"):
        content = content.decode(encoding, "replace").encode()
    return bool(SCENARIO_MARK.search(content))

"""`geofence convert`: any trips as one clean CSV."""

import argparse
import sys
from pathlib import Path

from geofence.cli.console import keep_inputs, write
from geofence.cli.inputs import add_tracks, trips_in
from geofence.io import trips_csv


def configure(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="instead of stdout")


def run(args: argparse.Namespace) -> None:
    if args.output:
        keep_inputs(args.output, args.tracks)
    text = trips_csv(trips_in(args.tracks, args))
    if args.output:
        write(args.output, text)
    else:
        sys.stdout.write(text)

"""`geofence convert`: any trips as one clean CSV."""

import argparse
import sys

from geofence.cli.inputs import add_tracks, trips_in
from geofence.cli.outputs import Output
from geofence.io import trips_csv


def configure(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    parser.add_argument("-o", "--output", type=Output, metavar="FILE", help="instead of stdout")


def run(args: argparse.Namespace) -> None:
    (args.output or sys.stdout).write(trips_csv(trips_in(args.tracks, args)))

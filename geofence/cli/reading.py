"""The flags that say how to read a file: one for each field of ReadOptions."""

import argparse
from dataclasses import fields

from geofence.io import ReadOptions


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files", "All of these are detected unless given.")
    for option in fields(ReadOptions):
        group.add_argument("--" + option.name.replace("_", "-"), **option.metadata)


def read_options(args: argparse.Namespace) -> ReadOptions:
    given = {option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    return ReadOptions(**{name: value for name, value in given.items() if value is not None})

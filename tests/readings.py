"""Reads sentences and charts as a person would: for their numbers, and the methods they name."""

import re

from geofence.decision.methods import ALL_METHODS, PASSIVE

LONGEST_FIRST = sorted((method.label for method in ALL_METHODS), key=len, reverse=True)


def numbers(text):
    plain = re.sub(r"[$,]", "", text).replace("\u2212", "-")
    return [float(found) for found in re.findall(r"-?\d+(?:\.\d+)?", plain)]


def forecasts_named(text):
    """In their order, leaving out Passive Wait."""
    named = re.findall("|".join(map(re.escape, LONGEST_FIRST)), text)
    return [label for label in named if label != PASSIVE.label]


def lines(chart):
    """Each named trace's y values."""
    return {trace.name: list(trace.y) for trace in chart.data if trace.name}


def on_one_line(label):
    return label.replace("<br>", " ")

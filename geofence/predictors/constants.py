"""The fitted constants of `kalman` and `history`. benchmarks/fitting.py writes the files."""

import json
from pathlib import Path

import numpy as np

from geofence.arrays import Array

Constants = dict[str, Array]


def constants_file(predictor: str) -> Path:
    return Path(__file__).with_name(f"{predictor}.json")


def load(predictor: str) -> Constants:
    named = json.loads(constants_file(predictor).read_text(encoding="utf-8"))
    return {name: np.array(value, dtype=float) for name, value in named.items()}

"""Fit the networks of `kalman` and `history`, and print the best constants for `lookahead`."""

import argparse
import json
from pathlib import Path

from threadpoolctl import threadpool_limits

from geofence.io import read_trips
from geofence.io.atomic import check_writable, write_whole
from geofence.predictors.network import SHIPPED, Network
from training.examples import batches_of
from training.expectations import best_expectations
from training.fit import fit
from training.likelihood import HistoryProblem, KalmanProblem
from training.sets import SEED, TrainingSet
from training.simulated import simulated_trips

CITIES = ("porto_train_1500.csv", "ann_arbor.csv.gz")
LEAST_SHARE = 0.001


def fit_kalman(cities: list[TrainingSet], share: float) -> Network:
    simulated = TrainingSet.simulated(simulated_trips(800, SEED))
    problems = [
        KalmanProblem(examples)
        for trips, count in [*((city, 40_000) for city in cities), (simulated, 9_000)]
        for examples in batches_of(trips, round(share * count))
    ]
    return fit(problems, steps=round(share * 24_000))


def fit_history(cities: list[TrainingSet], fitted_kalman: Network, share: float) -> Network:
    problems = [
        HistoryProblem(examples, roads, fitted_kalman)
        for city in cities
        if (roads := city.routes.roads)
        for examples in batches_of(city, round(share * 20_000))
    ]
    return fit(problems, steps=round(share * 6_000))


def save(network: Network, path: Path) -> None:
    write_whole(path, json.dumps([layer.round(3).tolist() for layer in network.layers]) + "\n")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="FOLDER", help=f"holds {', '.join(CITIES)}")
    add("--out", type=Path, default=SHIPPED, metavar="FOLDER", help="default: by the predictors")
    add("--share", type=float, default=1.0, help="of the examples and steps, for a shorter fit")
    asked = parser.parse_args()
    for name in CITIES:
        if not (asked.data / name).is_file():
            parser.error(f"{asked.data / name} not found")
    if not LEAST_SHARE <= asked.share <= 1:
        parser.error(f"--share must be between {LEAST_SHARE} and 1")
    return asked


def main(data: Path, out: Path, share: float) -> None:
    out.mkdir(parents=True, exist_ok=True)
    for name in "kalman.json", "history.json":
        check_writable(out / name)
    cities = [TrainingSet.of_tuning_drivers(read_trips(data / name)) for name in CITIES]
    save(fit_kalman(cities, share), out / "kalman.json")
    fitted_kalman = Network.load("kalman", out)  # Rounded, as the predictor will read it.
    save(fit_history(cities, fitted_kalman, share), out / "history.json")
    print(f"Wrote kalman.json and history.json in {out}")
    print(f"For geofence/decision/rules.py: {best_expectations(cities, fitted_kalman, share)}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(**vars(arguments()))

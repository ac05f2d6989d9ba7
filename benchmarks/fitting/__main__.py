"""Fit the networks of `kalman` and `history`, and write them beside the predictors."""

from threadpoolctl import threadpool_limits

from benchmarks.fitting.examples import examples
from benchmarks.fitting.fleets import SEED, Fleet
from benchmarks.fitting.hopes import best_hopes
from benchmarks.fitting.mixtures import Manoeuvres, PastTrips
from benchmarks.fitting.simulated import simulated_trips
from benchmarks.fitting.training import train
from benchmarks.timing import ANN_ARBOR, PORTO, data_folder
from geofence.io import read_trips
from geofence.predictors import kalman
from geofence.predictors.network import Network


def fit_kalman(cities: list[Fleet]) -> Network:
    simulated = Fleet.simulated(simulated_trips(800, SEED))
    fleets = [*((city, 40_000) for city in cities), (simulated, 9_000)]
    problems = [Manoeuvres(batch) for fleet, count in fleets for batch in examples(fleet, count)]
    return train(problems, steps=24_000)


def fit_history(cities: list[Fleet], fitted_kalman: Network) -> Network:
    problems = [
        PastTrips(batch, roads, fitted_kalman)
        for city in cities
        if (roads := city.routes.roads)
        for batch in examples(city, 20_000)
    ]
    return train(problems, steps=6_000)


if __name__ == "__main__":
    folder = data_folder(__doc__)
    cities = [Fleet.of_tuning_drivers(read_trips(folder / name)) for name in (PORTO, ANN_ARBOR)]
    with threadpool_limits(1):
        fit_kalman(cities).save("kalman")
        fit_history(cities, Network.load("kalman")).save("history")
        kalman.FITTED.layers[:] = Network.load("kalman").layers  # It was read before the fit.
        print(f"For geofence/rules.py: {best_hopes(cities)}")

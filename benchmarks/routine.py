"""What `routine` gains on Ann Arbor's twelve weeks, for the cars that it was not fitted on."""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from geofence.analysis.experiments.calibration import calibrate, calibration_of
from geofence.analysis.experiments.own_days import by_own_days
from geofence.arrays import Array
from geofence.decision.methods import HISTORY, KALMAN, PASSIVE, ROUTINE
from geofence.evaluation.description import Evaluation
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.evaluation.sampling import is_tuning_driver
from geofence.evaluation.summary import Bootstrap, values
from geofence.io import read_trips
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings

FILE = "ann_arbor_weeks.csv.gz"
WEEK_10_S = datetime(2018, 1, 3, tzinfo=UTC).timestamp()
SET_UPS = {"1 km, λ = 0.5": (1000.0, 0.5), "300 m, λ = 0.2": (300.0, 0.2)}
REGULAR_TRIPS = 30  # In weeks 1 to 9.
RIVAL, OWN, BOTH = "`history`: others' trips", "Own trips", "Own and others'"


def questions(scored: Dataset, earlier: Dataset, everything: Dataset) -> dict[str, Evaluation]:
    """`whole` has the own trips, and `past` has other people's as well."""
    nothing = Dataset("", ())
    own = Evaluation(scored, Fleet(), (ROUTINE,), Settings(), whole=earlier)
    both = replace(own, whole=nothing, past=earlier)
    sparse = Settings(own_trips="sparse")
    return {
        "`kalman`": replace(own, methods=(KALMAN,)),
        RIVAL: replace(both, methods=(HISTORY,)),
        "`routine` with others' trips only": replace(both, settings=Settings(own_days=0)),
        OWN: own,
        BOTH: both,
        "Own sparse fixes": replace(own, settings=sparse),
        "Own sparse fixes and others' trips": replace(both, settings=sparse),
        "Own, up to the fix": replace(own, whole=everything),
        "Own up to the fix, and others'": replace(both, whole=everything),
    }


def set_up(asked: Evaluation, name: str, repeats: int) -> Evaluation:
    cell_m, rate_per_min = SET_UPS[name]
    settings = replace(asked.settings, rate_per_min=rate_per_min)
    return replace(asked, protocol=Fleet(cell_m=cell_m, repeats=repeats), settings=settings)


def gains(asked: Evaluation) -> Array:
    """Of each trip, over Passive Wait."""
    run, payoff = evaluate(asked), asked.settings.payoff
    return values(run, asked.methods[0], payoff, "once") - values(run, PASSIVE, payoff, "once")


def table(headings: list[str], rows: dict[str, list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *([name, *row] for name, row in rows.items())]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def gain_table(found: dict[str, list[Array]], drivers: Array, kept: Array) -> str:
    estimate = Bootstrap(drivers[kept].tolist())
    rows = {
        name: [
            estimate(gain[kept], per).text()
            for gain, rival in zip(each, found[RIVAL], strict=True)
            for per in (None, rival[kept])
        ]
        for name, each in found.items()
    }
    return table(["Learning from", *(h for name in SET_UPS for h in (name, "× `history`"))], rows)


def coverage(asked: Evaluation) -> str:
    """The share of true positions in the 95% region: overall, and its range over the horizons."""
    run = evaluate(replace(calibration_of(asked), methods=(ROUTINE,)))
    shares = calibrate(run).coverage.query("level == 0.95")
    moments, _, covered = np.split(run.of(ROUTINE).sum(axis=1), len(shares) * np.arange(1, 4), 1)[
        :3
    ]
    mean, low, high = Bootstrap(run.drivers)(covered.sum(axis=1), moments.sum(axis=1))
    least, most = shares.share.min(), shares.share.max()
    return f"{mean:.1%} ({low:.1%} to {high:.1%}); by horizon {least:.0%} to {most:.0%}"


def sections(data: Path, repeats: int) -> Iterator[str]:
    trips = tuple(read_trips(data / FILE))
    earlier = Dataset("", tuple(trip for trip in trips if trip.time_s[0] < WEEK_10_S))
    later = (t for t in trips if t.time_s[0] >= WEEK_10_S and not is_tuning_driver(t))
    asked = {
        name: [set_up(question, each, repeats) for each in SET_UPS]
        for name, question in questions(
            Dataset("", tuple(later)), earlier, Dataset("", trips)
        ).items()
    }
    found = {name: list(map(gains, each)) for name, each in asked.items()}
    drivers = np.array([piece.trip.driver for piece in asked[OWN][0].pieces])
    counts = Counter(trip.driver for trip in earlier.trips)
    own_trips = np.array([counts[driver] for driver in drivers])
    for least in 0, REGULAR_TRIPS:
        kept = own_trips >= least
        yield (
            f"Cars with at least {least} earlier trips: {kept.sum()} trips of "
            f"{len(set(drivers[kept]))} cars, a median of {np.median(own_trips[kept]):.0f} own "
            f"trips, {len(earlier.trips):,} in all."
        )
        yield gain_table(found, drivers, kept)
    judged = OWN, BOTH, "Own sparse fixes"
    yield table(["95% region", *SET_UPS], {n: list(map(coverage, asked[n])) for n in judged})
    estimate = Bootstrap(drivers.tolist())
    by_days = [by_own_days(each) for each in asked["Own, up to the fix"]]
    rows = {str(d): [estimate(gains(each[d])).text() for each in by_days] for d in by_days[0]}
    yield table(["Days of own trips", *SET_UPS], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help=f"holds {FILE}")
    parser.add_argument("--repeats", type=int, default=8, help="thinnings of each trip")
    with threadpool_limits(1):
        for section in sections(**vars(parser.parse_args())):
            print(section, end="\n\n", flush=True)

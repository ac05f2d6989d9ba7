"""The examples that `routine` learns from: each kind of past that a person may have."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, cycle, groupby, islice
from math import ceil
from operator import itemgetter

import numpy as np

from geofence.evaluation.phones import as_seen
from geofence.model.calendar import DAY_S
from geofence.model.people import by_person
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors.history import History
from geofence.predictors.network import Network
from geofence.predictors.own_trips import OwnTrips, without_repeats
from geofence.predictors.routes import Blend, Routes
from geofence.predictors.routine import Routine
from training.examples import Part, batches_of
from training.fit import DECISIVE, STEPS_PER_PROBLEM, fit
from training.likelihood import RoutineProblem
from training.sets import SEED, TrainingSet

WEEK_S = 7 * DAY_S
PROBLEMS_AT_ONCE = 250  # About 3 GB.
SPARSE_RATES_PER_MIN = 0.5, 0.2
SHARES_OF_THE_PERIOD = 1.0, 0.75, 1.0, 0.25, 0.75  # How far back a person's own trips reach.


def merged(*sets: Sequence[Trip]) -> list[Trip]:
    """Two sets may hold the same drive of one car."""
    return [trip for own in by_person(chain(*sets)) for trip in without_repeats(own)]


def period_s(trips: Sequence[Trip]) -> float:
    """Whole weeks that hold them all, so that a shift by it keeps hours and weekdays."""
    span_s = max(trip.time_s[-1] for trip in trips) - min(trip.time_s[0] for trip in trips)
    return WEEK_S * ceil(span_s / WEEK_S)


def pasts(trips: Sequence[Trip], fitted: History) -> Iterator[Routine]:
    """Taking turns: own trips dense or sparse, alone or with other people's, of few days or many.

    The trips are repeated one period earlier, so the first has as long a past as the last. No past
    reaches back as far as the copy of the trip itself.
    """
    back_s = period_s(trips)
    earlier = [replace(trip, time_s=trip.time_s - back_s) for trip in trips]
    others, nobody, dense = Routes(earlier), Routes([]), OwnTrips([*earlier, *trips])
    often, seldom = (
        OwnTrips([*earlier, *trips], partial(as_seen, settings=Settings(rate_per_min=r, seed=SEED)))
        for r in SPARSE_RATES_PER_MIN
    )
    sparse = (nobody, often), (others, seldom), (nobody, seldom), (others, often)
    kinds = [kind for each in sparse for kind in ((others, dense), (nobody, dense), each)]
    most_days = (back_s - max(trip.duration_s for trip in trips)) / DAY_S - 1
    for kind, share in zip(cycle(kinds), cycle(SHARES_OF_THE_PERIOD)):
        yield Routine(replace(fitted, routes=Blend(*kind)), share * most_days)


def fit_routine(
    lessons: Iterable[tuple[TrainingSet, Sequence[Part], float]], fitted: History
) -> Network:
    """Each lesson is a set, how it is seen, and about how many windows."""
    batches: list[tuple] = []
    for trips, of_the_set in groupby(lessons, key=itemgetter(0)):
        examples = chain.from_iterable(batches_of(*lesson) for lesson in of_the_set)
        batches += zip(examples, pasts(trips.routes.trips, fitted), strict=False)
    order = np.random.default_rng(SEED).permutation(len(batches))
    problems = filter(None, (RoutineProblem.of(*batches[number]) for number in order))
    first = list(islice(problems, PROBLEMS_AT_ONCE))
    return fit(first, STEPS_PER_PROBLEM * len(batches), DECISIVE, later=problems)

"""The examples that `routine` learns from: each kind of past that a person may have."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, cycle

from geofence.evaluation.phones import as_seen
from geofence.model.calendar import DAY_S
from geofence.model.people import by_person
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.predictors.history import History
from geofence.predictors.own_trips import OwnTrips, without_repeats
from geofence.predictors.routes import Blend, Routes
from training.examples import Part, batches_of
from training.likelihood import RoutineProblem
from training.sets import SEED, TrainingSet

WEEK_S = 7 * DAY_S


def merged(*sets: Sequence[Trip]) -> list[Trip]:
    """Two sets may hold the same drive of one car."""
    return [trip for own in by_person(chain(*sets)) for trip in without_repeats(own)]


def weeks_reversed(trips: Sequence[Trip]) -> list[Trip]:
    """The last week comes first, so each trip has another past, at the same hours and weekdays."""
    weeks = [trip.time_s[0] // WEEK_S for trip in trips]
    both_ends = min(weeks) + max(weeks)
    return [
        replace(trip, time_s=trip.time_s + (both_ends - 2 * week) * WEEK_S)
        for trip, week in zip(trips, weeks, strict=True)
    ]


def routine_problems(
    trips: TrainingSet, mix: Sequence[Part], count: float, fitted: History
) -> Iterator[RoutineProblem]:
    """Batches take turns: own trips dense or sparse, alone or with other people's."""
    others, nobody = trips.routes, Routes([])
    often, seldom = (
        OwnTrips(others.trips, partial(as_seen, settings=Settings(rate_per_min=rate, seed=SEED)))
        for rate in (0.5, 0.2)
    )
    dense = [Blend(others, others.own), Blend(nobody, others.own)]
    pasts = [
        *dense,
        Blend(nobody, often),
        *dense,
        Blend(others, seldom),
        *dense,
        Blend(nobody, seldom),
        *dense,
        Blend(others, often),
    ]
    for examples, routes in zip(batches_of(trips, mix, count), cycle(pasts), strict=False):
        if problem := RoutineProblem.of(examples, replace(fitted, routes=routes)):
            yield problem

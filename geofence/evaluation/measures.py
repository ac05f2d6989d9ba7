"""What can be measured of a method on a batch. A measure gives one row for each case."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import PER_CASE
from geofence.decision.methods import Method
from geofence.evaluation.batch import Batch
from geofence.evaluation.scoring import SCORINGS, Count, value
from geofence.evaluation.visits import Visits
from geofence.model.settings import Settings

Measure = Callable[[Batch, Method, Settings], Array]

# A trip's tally has Count's columns, and then these.
LATE_CATCHES = len(Count)  # Misses that a straight line between fixes reports after the fact.
SPREAD_M = LATE_CATCHES + 1
COLUMNS = SPREAD_M + 1


def trip_tallies(batch: Batch, method: Method, settings: Settings) -> Array:
    """Shape (cases, COLUMNS)."""
    scored, cases = batch.score(method, settings), len(batch.cases)
    late = scored.tally[:, Count.MISSES] * np.isin(scored.fences, batch.crossed_by_line)
    sums = [np.bincount(scored.fences // PER_CASE, each, cases) for each in (*scored.tally.T, late)]
    case, spread_m = batch.situation.fixes.case, batch.prediction(method.predictor, 1.0).spread_m
    total_m, fixes = (np.bincount(case, each, cases) for each in (spread_m, None))
    return np.column_stack([*sums, total_m / np.maximum(fixes, 1)])


class Record(NamedTuple):
    """What happened in one case, at just the `fences` where anything did.

    `values` has a column for each scoring. `acts` has the columns fence, time, p and inside.
    """

    fences: Array
    values: Array
    visits: Visits
    acts: Array


def records(batch: Batch, method: Method, settings: Settings) -> Array:
    """A Record for each case."""
    scored, visits = batch.score(method, settings), batch.visits
    values = np.column_stack([value(scored.tally, settings.payoff, each) for each in SCORINGS])
    tried = scored.attempts
    acts = np.column_stack([tried.fence % PER_CASE, tried.t_s, tried.p, scored.inside])[
        scored.fired
    ]
    own_visits = Visits(visits.fence % PER_CASE, visits.start_s, visits.end_s)
    found = np.empty(len(batch.cases), dtype=object)
    for case in range(len(found)):
        rows, stays, fired = (
            np.arange(*numbers.searchsorted([case * PER_CASE, (case + 1) * PER_CASE]))
            for numbers in (scored.fences, visits.fence, tried.fence[scored.fired])
        )
        fences = scored.fences[rows] % PER_CASE
        found[case] = Record(fences, values[rows], own_visits[stays], acts[fired])
    return found

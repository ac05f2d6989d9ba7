"""Choose the look-ahead rule's three constants by the value that they earn."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from benchmarks.fitting.fleets import Fleet
from geofence.decision.rules import Expectations, lookahead
from geofence.evaluation.batch import Outlook
from geofence.evaluation.batch import Truth
from geofence.evaluation.protocols import Protocol
from geofence.evaluation.scoring import score
from geofence.decision.firing import uncancelled
from geofence.evaluation.scoring import value
from geofence.model.payoff import PRESETS
from geofence.model.settings import Settings

CANDIDATES = [
    Expectations(*each) for each in product((0.1, 0.4), (0.0, 0.3, 0.6), (30.0, 60.0, 120.0))
]
# Fixes a minute, cases from each fleet, and how much the value there counts.
RATES = ((0.5, 640, 1.0), (2.0, 160, 0.1), (4.0, 160, 0.1), (8.0, 80, 0.1))


def earnings(fleet: Fleet, rate_per_min: float, count: int) -> Iterator[float]:
    """Each candidate's value per trip under `once`, in visits' worth, summed over the presets."""
    settings, payoffs = Settings(rate_per_min=rate_per_min), PRESETS.values()
    truth = Truth.of(fleet.cases(settings, count), None, Protocol().cell_m)
    curves = Outlook.of(truth, "kalman", settings, None, min(p.floor for p in payoffs)).curves
    for hopes in CANDIDATES:
        total = 0.0
        for payoff in payoffs:
            live = curves[curves.peak > payoff.floor]
            attempts = uncancelled(live, lookahead(live.p, payoff, rate_per_min, hopes))
            tally = score(attempts, truth.visits, None).tally
            total += value(tally, payoff, "once").sum() / (payoff.beta - payoff.alpha)
        yield total / count


def best_hopes(fleets: Sequence[Fleet]) -> Expectations:
    totals = sum(
        weight * np.fromiter(earnings(fleet, rate_per_min, count), float)
        for fleet in fleets
        for rate_per_min, count, weight in RATES
    )
    return CANDIDATES[np.argmax(totals)]

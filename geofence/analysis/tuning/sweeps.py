"""A study scored at many thresholds, and under many matrices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geofence.analysis.tuning.study import Outcome, Progress, Study, silent, tracked
from geofence.decision.methods import MAIN_METHODS, PASSIVE, Method
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings

FORECASTING = tuple(method for method in MAIN_METHODS if method != PASSIVE)
THRESHOLDS = (0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97)
# As multiples of a hit's worth. They hold both presets, and no threshold under the first floor.
MISS_COSTS = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)
FALSE_ACT_COSTS = (0.125, 0.25, 0.5, 1.0, 2.0, 4.0)


def acting_threshold(settings: Settings) -> float:
    """The chosen threshold if there is one, else the one that the matrix implies."""
    return settings.payoff.floor if settings.threshold is None else settings.threshold


def with_method(method: Method) -> list[Method]:
    """The main forecasting methods, and the user's own if it is another."""
    return [m for m in dict.fromkeys([*FORECASTING, method]) if m != PASSIVE]


@dataclass(frozen=True)
class ThresholdSweep:
    """What one method does at each threshold, in rising order, valued under one matrix."""

    method: Method
    outcomes: dict[float, Outcome]
    implied: float
    present: float

    @property
    def best(self) -> float:
        """Of equally good thresholds, the nearest to the implied one."""
        return max(self.outcomes, key=lambda t: (self.outcomes[t].value, -abs(t - self.implied)))


def sweep_threshold(
    study: Study, method: Method, settings: Settings, progress: Progress = silent
) -> ThresholdSweep:
    study.prepare([method], progress)
    implied, present = settings.payoff.floor, acting_threshold(settings)
    thresholds = sorted({*THRESHOLDS, implied, present})
    outcomes = {
        t: study.outcome(method, replace(settings, threshold=None if t == implied else t))
        for t in tracked(thresholds, progress, f"Trying thresholds for {method.label}")
    }
    return ThresholdSweep(method, outcomes, implied, present)


@dataclass(frozen=True)
class Cell:
    """One matrix of the heat map. `leader` is the best forecasting method, even if it loses."""

    miss_cost: float
    false_act_cost: float
    payoff: Payoff
    leader: Method
    outcome: Outcome

    @property
    def winner(self) -> Method:
        return self.leader if self.outcome.gain.mean > 0 else PASSIVE


def sweep_matrix(
    study: Study, methods: Sequence[Method], settings: Settings, progress: Progress = silent
) -> list[Cell]:
    """Every cell keeps the user's worth of a hit, and acts at its own implied threshold."""
    study.prepare(methods, progress)
    hit = hit_worth(settings.payoff)
    costs = [(miss, false_act) for miss in MISS_COSTS for false_act in FALSE_ACT_COSTS]
    cells = []
    for miss, false_act in tracked(costs, progress, "Trying other costs"):
        payoff = Payoff(alpha=0.0 - miss * hit, beta=hit, delta=-false_act * hit)
        tried = replace(settings, payoff=payoff, threshold=None)
        outcomes = {method: study.outcome(method, tried) for method in methods}
        leader = max(outcomes, key=lambda method: outcomes[method].value)
        cells.append(Cell(miss, false_act, payoff, leader, outcomes[leader]))
    return cells


def hit_worth(payoff: Payoff) -> float:
    """The heat map's unit: what a hit earns, or 1 if it earns nothing."""
    return min(payoff.beta, 1e8) if payoff.beta > 0 else 1.0

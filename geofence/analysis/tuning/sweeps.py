"""A study tried at many thresholds, and under many matrices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geofence.analysis.tuning.study import Outcome, Outcomes
from geofence.decision.methods import MAIN_METHODS, PASSIVE, Method
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings

FORECASTING = tuple(method for method in MAIN_METHODS if method != PASSIVE)
THRESHOLDS = (0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97)
# As multiples of a hit's worth. They hold both presets.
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


def at_thresholds(settings: Settings) -> dict[float, Settings]:
    """The usual thresholds, the implied one and the present one, in rising order."""
    implied = settings.payoff.floor
    thresholds = sorted({*THRESHOLDS, implied, acting_threshold(settings)})
    return {t: replace(settings, threshold=None if t == implied else t) for t in thresholds}


def sweep_threshold(outcomes: Outcomes, method: Method, settings: Settings) -> ThresholdSweep:
    found = {t: outcomes(method, choice) for t, choice in at_thresholds(settings).items()}
    return ThresholdSweep(method, found, settings.payoff.floor, acting_threshold(settings))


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


def at_costs(settings: Settings) -> dict[tuple[float, float], Settings]:
    """Every cell keeps the user's worth of a hit, and acts at its own implied threshold."""
    hit = hit_worth(settings.payoff)
    return {
        (miss, false_act): replace(
            settings, payoff=Payoff(0.0 - miss * hit, hit, -false_act * hit), threshold=None
        )
        for miss in MISS_COSTS
        for false_act in FALSE_ACT_COSTS
    }


def sweep_matrix(outcomes: Outcomes, methods: Sequence[Method], settings: Settings) -> list[Cell]:
    cells = []
    for costs, choice in at_costs(settings).items():
        found = {method: outcomes(method, choice) for method in methods}
        leader = max(found, key=lambda method: found[method].value)
        cells.append(Cell(*costs, choice.payoff, leader, found[leader]))
    return cells


def hit_worth(payoff: Payoff) -> float:
    """The heat map's unit: what a hit earns, or 1 if it earns nothing."""
    return min(payoff.beta, 1e8) if payoff.beta > 0 else 1.0

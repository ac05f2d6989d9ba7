"""The same replay on the other trips, so that a picked trip can be seen beside the average."""

from dataclasses import dataclass

from geofence.evaluation.description import USUAL_SAMPLE, Evaluation, Result
from geofence.evaluation.protocols import WholeTrips
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.summary import Bootstrap, Estimate, values


def on_other_trips(scenario: Scenario) -> Evaluation:
    shown = scenario.methods, scenario.settings, scenario.fences
    moves = any(len(trip) > 1 for trip in scenario.dataset.trips)
    protocol = WholeTrips() if moves else WholeTrips(least_points=1)
    return Evaluation(scenario.dataset, protocol, *shown, sample=USUAL_SAMPLE)


@dataclass(frozen=True)
class Average:
    """Value per trip under `once`. `lead` is the first method's over the second's."""

    result: Result
    means: list[float]
    lead: Estimate

    @classmethod
    def of(cls, result: Result) -> "Average":
        payoff = result.evaluation.settings.payoff
        first, second = (values(result, m, payoff, "once") for m in result.evaluation.methods)
        lead = Bootstrap(result.drivers)(first - second)
        return cls(result, [float(first.mean()), float(second.mean())], lead)

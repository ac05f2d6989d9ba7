"""What `routine` gains as a person's own history grows."""

from geofence.analysis.experiments.sweeps import varied
from geofence.evaluation.description import Evaluation
from geofence.model.calendar import DAY_S
from geofence.model.people import by_person

DAYS = 0, 1, 3, 7, 14, 28, 63, 180, 365


def by_own_days(evaluation: Evaluation) -> dict[int, Evaluation]:
    """The same pieces with ever more days of own trips, up to all that anyone has."""
    sets = evaluation.whole or evaluation.dataset, evaluation.past
    people = by_person(trip for dataset in sets if dataset for trip in dataset.trips)
    longest = max(own[-1].time_s[-1] - own[0].time_s[-1] for own in people) / DAY_S
    enough = next((days for days in DAYS if days >= longest), DAYS[-1])
    return {days: varied(evaluation, ("days", days)) for days in DAYS if days <= enough}

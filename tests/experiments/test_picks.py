import pytest

from geofence.analysis.experiments.picks import picks
from geofence.datasets.town import load_town
from geofence.decision.methods import PAPER
from geofence.evaluation.description import Evaluation
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.model.payoff import PRESETS
from geofence.model.settings import Settings
from geofence.project.saved.link import from_link, to_link


@pytest.mark.parametrize("own_fences", [False, True])
def test_a_picked_trip_earns_the_same_in_replay(own_fences):
    town, payoff = load_town(), PRESETS["alert-zone"]
    fences = town.fences if own_fences else None
    run = evaluate(Evaluation(town, Fleet(), (PAPER,), Settings(), fences, (payoff,), sample=14))
    found = picks(run, PAPER, payoff, "paper")
    for pick in found:
        replays = from_link(to_link(pick.scenario())).replays()
        assert [r.value("paper").sum() for r in replays] == [pick.value, pick.passive_value]
    best, typical, worst = (pick.value - pick.passive_value for pick in found)
    assert best >= typical >= worst and best > worst

import numpy as np
import pytest

from geofence.analysis.experiments.picks import picks
from geofence.datasets.town import load_town
from geofence.model.fences import FenceIndex
from geofence.decision.methods import PAPER
from geofence.evaluation.runner import Job
from geofence.evaluation.runner import evaluate
from geofence.evaluation.gradual import Gradual
from geofence.evaluation.protocols import Protocol, select
from geofence.model.payoff import PRESETS
from geofence.model.settings import Settings
from geofence.project.saved.link import from_link, to_link


@pytest.fixture(scope="module")
def pieces():
    return select(load_town().trips[:14], Protocol()).pieces


@pytest.mark.parametrize("own_fences", [False, True])
def test_a_picked_trip_earns_the_same_in_replay(pieces, own_fences):
    town, payoff = load_town(), PRESETS["alert-zone"]
    fences = FenceIndex(town.fences) if own_fences else None
    run = evaluate(pieces, Job([PAPER], Settings(), Protocol(), fences, also=[payoff]))
    found = picks(run, PAPER, payoff, "paper")
    for pick in found:
        replays = from_link(to_link(pick.scenario(town))).replays()
        assert [r.value("paper").sum() for r in replays] == [pick.value, pick.passive_value]
    best, typical, worst = (pick.value - pick.passive_value for pick in found)
    assert best >= typical >= worst and best > worst


def test_a_run_that_is_stopped_and_resumed_equals_one_in_one_go(pieces):
    class Stop(Exception):
        pass

    def stop_halfway(share):
        if share > 0.4:
            raise Stop

    job = Job([PAPER], Settings(), Protocol())
    run = Gradual(pieces, {"only": job})
    with pytest.raises(Stop):
        run.finish(stop_halfway)
    assert 0 < len(run.results()["only"].pieces) == run.done < len(pieces)
    run.finish(lambda share: None)
    assert np.array_equal(run.results()["only"].tallies, evaluate(pieces, job).tallies)


def test_a_slow_job_joins_only_in_the_full_run(pieces):
    job = Job([PAPER], Settings(), Protocol())
    run = Gradual(pieces[:4], {"quick": job, "slow": job}, slow=["slow"])
    run.sample(lambda share: None)
    assert (list(run.results()), run.done, run.finished) == (["quick"], 4, False)
    run.finish(lambda share: None)
    assert np.array_equal(*(result.tallies for result in run.results().values()))

from dataclasses import replace

import pytest

from geofence.analysis.tuning.study import visits_in
from geofence.decision.methods import ALL_METHODS, PAPER, PASSIVE
from geofence.errors import InputError
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.predictors.routes import Routes
from geofence.present.sentences.tuning import study_caveats, study_text
from tests.builders import box, circle, drive_east
from tests.tuning.fleets import (
    SHOP,
    counts,
    heat_map_cells,
    outcome,
    replayed,
    straight,
    studied,
    thresholds,
    turning_off,
)

TRIPS = turning_off()
FENCES = (SHOP, circle(3500, 1500, 400), box(-500, 2000, trigger="exit"))


@pytest.fixture(scope="module")
def study():
    return studied(TRIPS, FENCES)


def visits(study):
    return 1000 * visits_in(evaluate(study)) / len(study.pieces)


@pytest.mark.parametrize("method", ALL_METHODS, ids=str)
def test_a_study_counts_what_single_replays_count(study, method):
    settings = Settings(payoff=Payoff(-2, 1, -0.5), cooldown_s=60)
    expected = replayed(TRIPS, FENCES, method, settings, Routes(TRIPS))
    assert counts(outcome(study, method, settings)) == pytest.approx(expected)


def test_value_and_gain_follow_from_the_counts(study):
    own, passive = (outcome(study, method, Settings()) for method in (PAPER, PASSIVE))
    assert own.value == pytest.approx(own.hits - 0.25 * own.false_acts - 0.5 * own.misses)
    assert own.gain.mean == pytest.approx(own.value - passive.value)
    assert own.gain.low < own.gain.mean < own.gain.high
    assert passive.gain == (0, 0, 0)
    assert visits(study) == 2000  # Everyone leaves the start, and then enters one other fence.


@pytest.mark.parametrize("low", [{"payoff": Payoff(alpha=-100)}, {"payoff": Payoff(delta=0)}])
def test_a_very_low_threshold_gets_a_lower_floor(study, low):
    settings = Settings(**low)
    outcome(study, PAPER, Settings())
    assert counts(outcome(study, PAPER, settings)) == pytest.approx(
        replayed(TRIPS, FENCES, PAPER, settings)
    )


def test_the_threshold_sweep_holds_the_implied_and_the_chosen_threshold(study):
    settings = Settings(threshold=0.33)
    sweep = thresholds(study, PAPER, settings)
    assert (sweep.implied, sweep.present) == (pytest.approx(1 / 7), 0.33)
    for threshold in (sweep.implied, 0.33, 0.9):
        expected = replayed(TRIPS, FENCES, PAPER, replace(settings, threshold=threshold))
        assert counts(sweep.outcomes[threshold]) == pytest.approx(expected)
    assert sweep.outcomes[sweep.best].value == max(o.value for o in sweep.outcomes.values())


def test_a_heat_map_cell_is_what_adopting_it_gives(study):
    cells = heat_map_cells(study, [PAPER], Settings(payoff=Payoff(beta=8), threshold=0.9))
    [cell] = [c for c in cells if (c.miss_cost, c.false_act_cost) == (2, 0.25)]
    assert cell.payoff == Payoff(alpha=-16, beta=8, delta=-2)
    adopted = Settings(payoff=cell.payoff)
    assert counts(cell.outcome) == pytest.approx(replayed(TRIPS, FENCES, PAPER, adopted))


def test_passive_wait_wins_the_cells_where_forecasts_only_err():
    turners = TRIPS[1::2] + TRIPS[:1]
    cells = heat_map_cells(studied(turners), [PAPER], Settings())
    assert {c.winner for c in cells if c.false_act_cost == 4 and c.miss_cost == 0} == {PASSIVE}


@pytest.mark.parametrize(
    ("fences", "why"),
    [((), "no fences yet"), ((box(0, 100, 5000, 5100),), "No measured trip visits")],
)
def test_the_grid_stands_in_for_fences_that_tell_nothing(fences, why):
    study = studied(straight(3), fences)
    assert (study.fences, study.protocol) == (None, Fleet())
    assert why in study_caveats(study, None, bool(fences))[0]
    assert visits(study) == 4000  # 3 km after the look-back, from the middle of a cell.


@pytest.mark.parametrize("fences", [(), (box(50, 100),)])
def test_short_walks_count(fences):
    study = studied([drive_east(200, speed=1.0)], fences)
    assert visits(study) == 1000
    assert (study.fences is None) == (not fences)


def test_a_figure_says_its_protocol_and_its_trips():
    sampled = study_text(evaluate(studied(TRIPS, sample=5)))
    assert "whole-trip protocol on a sample of 5 of 24 trips. On your 1 fence" in sampled
    assert "on all 2 trips" in study_text(evaluate(studied([*straight(2), drive_east(0)])))
    on_grid = study_text(evaluate(studied(straight(3), ())))
    assert "fleet protocol on all 3 trips, each thinned 2 times. On a grid of 1 km" in on_grid


def test_single_points_are_refused():
    with pytest.raises(InputError, match="two points"):
        studied([drive_east(0)])

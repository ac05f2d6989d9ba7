from dataclasses import replace

import pytest

from geofence.analysis.tuning import sample
from geofence.analysis.tuning.study import floor_for
from geofence.analysis.tuning.sweeps import FORECASTING, sweep_matrix, sweep_threshold
from geofence.decision.methods import ALL_METHODS, KALMAN, PAPER, PASSIVE
from geofence.errors import InputError
from geofence.evaluation.batch import Outlook
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from tests.builders import box, circle, drive_east
from tests.tuning.fleets import SHOP, counts, replayed, straight, study_of, turning_off

TRIPS = turning_off()  # More than one chunk.
FENCES = (SHOP, circle(3500, 1500, 400), box(-500, 2000, trigger="exit"))


@pytest.fixture(scope="module")
def study():
    return study_of(TRIPS, FENCES)


@pytest.mark.parametrize("method", ALL_METHODS, ids=str)
def test_a_study_counts_what_single_replays_count(study, method):
    settings = Settings(payoff=Payoff(-2, 1, -0.5), cooldown_s=60)
    expected = replayed(TRIPS, FENCES, method, settings, study.routes)
    assert counts(study.outcome(method, settings)) == pytest.approx(expected)


@pytest.mark.parametrize("method", [PAPER, KALMAN], ids=str)
def test_matrices_with_one_threshold_may_share_their_counts(study, method):
    study.outcome(method, Settings())
    other = Settings(payoff=Payoff(alpha=-50, beta=10, delta=-10))  # Also 1/7.
    assert counts(study.outcome(method, other)) == pytest.approx(
        replayed(TRIPS, FENCES, method, other)
    )


def test_value_and_gain_follow_from_the_counts(study):
    own, passive = (study.outcome(method, Settings()) for method in (PAPER, PASSIVE))
    assert own.value == pytest.approx(own.hits - 0.25 * own.false_acts - 0.5 * own.misses)
    assert own.gain.mean == pytest.approx(own.value - passive.value)
    assert own.gain.low < own.gain.mean < own.gain.high
    assert passive.gain == (0, 0, 0)
    assert study.visits == 2000  # Everyone leaves the start, and then enters one other fence.


def test_new_payoffs_never_refit(study, monkeypatch):
    study.prepare(FORECASTING)
    monkeypatch.setattr(Outlook, "of", lambda *_: pytest.fail("It refitted."))
    bold, wary = (study.outcome(PAPER, Settings(payoff=Payoff(delta=d))) for d in (-0.05, -500))
    assert bold.false_acts > wary.false_acts


def test_an_interrupted_fit_resumes(study):
    fresh, shares = study_of(TRIPS, FENCES), []

    def interrupt(share, stage):
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fresh.outlook("gp-mean", interrupt)
    fresh.outlook("gp-mean", lambda share, stage: shares.append(share))
    assert shares == [20 / 24]
    assert fresh.outcome(PAPER, Settings()) == study.outcome(PAPER, Settings())


@pytest.mark.parametrize("low", [{"payoff": Payoff(alpha=-100)}, {"payoff": Payoff(delta=0)}])
def test_a_very_low_threshold_gets_a_lower_floor(study, low):
    settings = Settings(**low)
    assert floor_for(Settings(), settings) <= settings.payoff.threshold < floor_for(Settings())
    with pytest.raises(ValueError, match="lower floor"):
        study.outcome(PAPER, settings)
    outcome = study_of(TRIPS, FENCES, settings).outcome(PAPER, settings)
    assert counts(outcome) == pytest.approx(replayed(TRIPS, FENCES, PAPER, settings))


def test_the_threshold_sweep_holds_the_implied_and_the_chosen_threshold(study):
    settings = Settings(threshold=0.33)
    sweep = sweep_threshold(study, PAPER, settings)
    assert (sweep.implied, sweep.present) == (pytest.approx(1 / 7), 0.33)
    for threshold in (sweep.implied, 0.33, 0.9):
        expected = replayed(TRIPS, FENCES, PAPER, replace(settings, threshold=threshold))
        assert counts(sweep.outcomes[threshold]) == pytest.approx(expected)
    assert sweep.outcomes[sweep.best].value == max(o.value for o in sweep.outcomes.values())


def test_a_heat_map_cell_is_what_adopting_it_gives(study):
    cells = sweep_matrix(study, [PAPER], Settings(payoff=Payoff(beta=8), threshold=0.9))
    [cell] = [c for c in cells if (c.miss_cost, c.false_act_cost) == (2, 0.25)]
    assert cell.payoff == Payoff(alpha=-16, beta=8, delta=-2)
    adopted = Settings(payoff=cell.payoff)
    assert counts(cell.outcome) == pytest.approx(replayed(TRIPS, FENCES, PAPER, adopted))


def test_passive_wait_wins_the_cells_where_forecasts_only_err():
    turners = TRIPS[1::2] + TRIPS[:1]
    cells = sweep_matrix(study_of(turners), [PAPER], Settings())
    assert {c.winner for c in cells if c.false_act_cost == 4 and c.miss_cost == 0} == {PASSIVE}


@pytest.mark.parametrize(
    ("fences", "why"),
    [((), "no fences yet"), ((box(0, 100, 5000, 5100),), "No measured trip visits")],
)
def test_the_grid_stands_in_for_fences_that_tell_nothing(fences, why):
    study = study_of(straight(3), fences)
    assert study.sample.on_grid
    assert why in study.sample.caveats[0]
    assert study.visits == 4000  # 3 km after the look-back, from the middle of a cell.


@pytest.mark.parametrize("fences", [(), (box(50, 100),)])
def test_short_walks_count(fences):
    study = study_of([drive_east(200, speed=1.0)], fences)
    assert study.visits == 1000
    assert study.sample.on_grid == (not fences)


def test_a_large_set_is_sampled_and_says_so(monkeypatch):
    monkeypatch.setattr(sample, "MOST_FIXES", 30)
    drawn, reordered = (study_of(trips).sample for trips in (TRIPS, TRIPS[::-1]))
    assert 20 < sum(len(case.deciding) for case in drawn.cases) <= 30
    assert f"a sample of {len(drawn.cases)} of 24 trips and your 1 fence." in drawn.description
    assert [c.trip.id for c in drawn.cases] == [c.trip.id for c in reordered.cases]


def test_trips_that_cannot_be_measured_do_not_make_a_sample():
    drawn = study_of([*straight(2), drive_east(0)]).sample
    assert not drawn.can_grow and "the usable 2 of 3 trips" in drawn.description


def test_a_long_cutoff_takes_fewer_trips(monkeypatch):
    monkeypatch.setattr(sample, "MOST_VALUES", 40_000)
    usual, long = (study_of(TRIPS, settings=Settings(epsilon=e)).sample for e in (0.2, 0.0001))
    assert len(long.cases) < len(usual.cases) == 24


def test_single_points_are_refused():
    with pytest.raises(InputError, match="two points"):
        study_of([drive_east(0)])

from dataclasses import replace

import numpy as np
import pytest

from geofence import InputError, Payoff, Settings
from geofence.model.fences import FenceIndex
from geofence.decision.layouts import Grid
from geofence.decision.methods import (
    ALL_METHODS,
    MAIN_METHODS,
    PAPER,
    PAPERS_THREE,
    PASSIVE,
    Method,
)
from geofence.evaluation.runner import Job
from geofence.evaluation.runner import evaluate
from geofence.evaluation.measures import LATE_CATCHES
from geofence.decision.layouts import PER_CASE
from geofence.evaluation.measures import SPREAD_M
from geofence.evaluation.batch import Outlook
from geofence.evaluation.batch import Truth
from geofence.evaluation.protocols import Protocol, make_case, select
from geofence.evaluation.replay import forecast_all, replay
from geofence.evaluation.scoring import SCORINGS, Count, outcomes
from geofence.model.payoff import PRESETS
from geofence.predictors import PREDICTORS
from geofence.predictors.routes import Routes
from tests.builders import box, drive_east
from tests.engine.oracles import every_cell, score_every_cell
from tests.engine.world import FENCES, TRIPS

ONCE = Protocol(repeats=1)
PIECES = select(TRIPS, ONCE).pieces
ROUTES = Routes(TRIPS)
ODD = [Payoff(delta=-0.001), Payoff(delta=0.1), Payoff(2, 1, 0.1), Payoff(1, 1, -1)]


@pytest.mark.parametrize("payoff", [*PRESETS.values(), *ODD], ids=str)
@pytest.mark.parametrize("method", PAPERS_THREE, ids=str)
def test_scoring_reachable_cells_equals_scoring_every_cell(method, payoff):
    settings, protocol = Settings(payoff=payoff), Protocol(repeats=1, cell_m=2000)
    run = evaluate(PIECES[:2], Job([method], settings, protocol))
    for piece, [tally] in zip(PIECES[:2], run.tally(method), strict=True):
        case = make_case(piece, settings)
        grid = Grid.around(case.track.xy_m[case.track.t_s >= case.scored_from_s], protocol.cell_m)
        forecasts = forecast_all([case], method.predictor, settings, None)
        expected = score_every_cell(case, grid, forecasts, payoff)
        for scoring in SCORINGS:
            assert outcomes(tally, scoring).tolist() == expected[scoring].tolist()


@pytest.mark.parametrize("cell_m", [150, 1000])
@pytest.mark.parametrize("predictor", PREDICTORS)
def test_every_cell_that_passes_a_floor_is_reached_with_its_exact_curve(predictor, cell_m):
    settings = Settings()
    case = make_case(PIECES[0], settings)
    grid = Grid(cell_m, np.array([-2, -5]), np.array([11, 6]))
    compared = 0
    for forecast in list(forecast_all([case], predictor, settings, ROUTES))[:3]:
        every = every_cell(grid, forecast)
        for floor in (0, 0.002, 1 / 13, 1 / 7, 0.7):
            cells, p = grid.curves(forecast, floor, [])
            assert set(np.flatnonzero(every.max(axis=1) > floor + 1e-9)) <= set(cells)
            np.testing.assert_allclose(p, every[cells], atol=1e-12)
            compared += len(cells)
    assert compared


@pytest.mark.parametrize("method", ALL_METHODS, ids=str)
def test_the_fleet_and_the_replay_give_the_same_acts(method):
    settings = Settings(cooldown_s=90)
    cases = [make_case(piece, settings) for piece in PIECES[:2]]
    truth = Truth.of(cases, FenceIndex(FENCES), ONCE.cell_m)
    outlook = Outlook.of(truth, method.predictor, settings, ROUTES, settings.payoff.floor)
    scored = outlook.score(method, settings)
    run = evaluate(PIECES[:2], Job([method], settings, ONCE, FenceIndex(FENCES), ROUTES))
    assert scored.fired.any()
    for number, case in enumerate(cases):
        alone = replay(case, FENCES, method, settings, ROUTES)
        for fence in range(len(FENCES)):
            rows = scored.fired & (scored.attempts.fence == number * PER_CASE + fence)
            assert scored.attempts.t_s[rows].tolist() == [t_s for t_s, _, _ in alone.acts(fence)]
        assert run.tally(method)[number, 0, : len(Count)] == pytest.approx(alone.tally.sum(axis=0))


def test_a_straight_drive_over_the_grid_worked_by_hand():
    # Scored from 50 m east of the origin to 6,000 m: seven cells, and it ends in the last.
    settings = Settings(rate_per_min=0.003, epsilon=0.97)  # No fix in between, and t* is 609 s.
    run = evaluate(select([drive_east()], ONCE).pieces, Job([PAPER], settings, ONCE))
    [[passive]], [[trend]] = run.tally(PASSIVE), run.tally(PAPER)
    assert outcomes(passive, "once").tolist() == [1, 0, 5]
    assert passive[[Count.ENTERED, LATE_CATCHES, SPREAD_M]] == pytest.approx([7, 5, 3])
    assert trend[Count.HITS] + trend[Count.FALSE_ACTS] == 7


def test_a_line_between_fixes_catches_only_the_misses_that_it_crosses():
    t_s = np.arange(0, 901, 5)
    detour = drive_east()
    detour = replace(detour, lat=detour.lat + 0.005 * np.exp(-(((t_s - 600) / 40) ** 2)))
    fences = FenceIndex([box(4000, 4200), box(5800, 6200, 400, 700)])
    job = Job([PASSIVE], Settings(rate_per_min=0.003, epsilon=0.97), ONCE, fences)
    [[tally]] = evaluate(select([detour], ONCE).pieces, job).tally(PASSIVE)
    assert tally[[Count.MISSES, LATE_CATCHES]].tolist() == [2, 1]


def test_a_trips_result_does_not_depend_on_the_other_trips_or_their_order():
    job = Job(MAIN_METHODS, Settings(), ONCE, routes=ROUTES)
    together = evaluate(PIECES, job).tallies
    np.testing.assert_allclose(evaluate(PIECES[::-1], job).tallies[::-1], together, rtol=1e-9)
    np.testing.assert_allclose(evaluate(PIECES[3:4], job).tallies, together[3:4], rtol=1e-9)
    shuffled = replace(job, routes=Routes(TRIPS[::-1]))
    np.testing.assert_equal(evaluate(select(TRIPS[::-1], ONCE).pieces, shuffled).tallies, together)


def test_further_matrices_score_as_their_own_runs_would():
    methods, alert = [PAPER, Method("gp-mean", "lookahead")], PRESETS["alert-zone"]
    both = evaluate(PIECES[:4], Job(methods, Settings(), ONCE, also=[alert]))
    for payoff in PRESETS.values():
        alone = evaluate(PIECES[:4], Job(methods, Settings(payoff=payoff), ONCE))
        for method in methods:
            np.testing.assert_equal(both.tally(method, payoff), alone.tally(method))
    assert (both.tally(PAPER, alert) != both.tally(PAPER)).any()


def test_progress_rises_to_one():
    shares = []
    evaluate(PIECES, Job([PASSIVE], Settings(), Protocol(repeats=5)), progress=shares.append)
    assert shares == pytest.approx([1 / 3, 2 / 3, 1])


def test_no_trips_and_too_many_cells_are_refused():
    with pytest.raises(InputError, match="no trip"):
        evaluate([], Job([PASSIVE], Settings(), ONCE))
    always = Settings(payoff=Payoff(delta=0.1))
    with pytest.raises(InputError, match="larger cells"):
        evaluate(PIECES, Job([PAPER], always, Protocol(cell_m=50)))

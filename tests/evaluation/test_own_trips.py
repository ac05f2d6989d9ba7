"""Where `routine` gets its trips, and what is said when a predictor has none."""

from dataclasses import replace

import numpy as np
import pytest

from geofence.analysis.experiments.own_days import by_own_days
from geofence.decision.methods import HISTORY, KALMAN, ROUTINE
from geofence.errors import InputError
from geofence.evaluation import cache
from geofence.evaluation.learning import unlearnt
from geofence.evaluation.ledgers import ledgers
from geofence.evaluation.people import People
from geofence.evaluation.phones import as_seen
from geofence.evaluation.runner import evaluate
from geofence.evaluation.scenario import Scenario
from geofence.model.settings import Settings
from tests.builders import box, dataset_of, drive_east, evaluation_of
from tests.predictors.test_routine import drive

MINE = [drive(day) for day in range(4)]
THEIRS = [drive(-day, user=f"other {day}") for day in range(1, 4)]
SHOP = box(400, 600, 400, 800)


def tallies(trips, method=ROUTINE, **rest):
    run = evaluate(evaluation_of(trips, [method], **rest))
    return {p.trip.id: tally.tolist() for p, tally in zip(run.pieces, run.of(method), strict=True)}


@pytest.mark.parametrize("own_trips", ["dense", "sparse"])
def test_later_trips_change_no_score(own_trips):
    settings = Settings(own_trips=own_trips, rate_per_min=2)
    alone = tallies(MINE[:3], settings=settings)
    later = [drive(day, -1) for day in (3, 4)]
    with_later = tallies([*MINE[:3], *later], settings=settings)
    for name, tally in alone.items():
        np.testing.assert_allclose(with_later[name], tally, rtol=1e-5)
    plain = tallies(MINE[:3], KALMAN, settings=settings)
    assert [alone[trip.id] == plain[trip.id] for trip in MINE[:3]] == [True, False, False]


def test_other_peoples_trips_count_only_when_given_as_history():
    first, plain = MINE[0], tallies(MINE[:1], KALMAN)
    assert tallies([first, *THEIRS])[first.id] == plain[first.id]
    assert tallies([first], past=dataset_of(THEIRS)) != plain


def test_own_trips_are_found_in_the_history_too():
    last, whole = MINE[-1], tallies(MINE)
    for given in MINE[:-1], MINE:
        found = tallies([last], past=dataset_of(given))[last.id]
        np.testing.assert_allclose(found, whole[last.id], rtol=1e-5)


def test_a_campaign_learns_from_all_own_trips_before_the_date_to_score_from(monkeypatch):
    monkeypatch.setattr(cache, "MOST_PAST_TRIPS", 1)
    protocol, history = People(score_from_s=MINE[-1].time_s[0]), dataset_of([*MINE[:2], *THEIRS])
    asked = evaluation_of(MINE[2:], [ROUTINE], protocol, [SHOP], past=history, measure=ledgers)
    assert [piece.trips for piece in asked.pieces] == [(MINE[-1],)]
    past = asked.past_of(ROUTINE)
    assert len(past.trips) == 1
    assert past.own.over_s("me").tolist() == [trip.time_s[-1] for trip in MINE]


def test_a_phone_has_only_its_own_fixes_of_a_trip():
    trip = drive_east(seconds=60_000, step=20)
    seen = as_seen(trip, Settings(rate_per_min=0.5))
    assert len(seen) == pytest.approx(500, abs=70) and seen.time_s[0] > trip.time_s[0]
    np.testing.assert_allclose(seen.lon, np.interp(seen.time_s, trip.time_s, trip.lon), atol=1e-6)
    assert len(as_seen(trip, Settings(phone="timer"))) == pytest.approx(500, abs=2)
    assert tallies(MINE, settings=Settings(own_trips="sparse")) != tallies(MINE)


def test_each_side_of_a_replay_has_its_own_past():
    dataset = dataset_of([*MINE[:1], *THEIRS])
    shown = Scenario(dataset, MINE[0].id, (SHOP,), Settings(), (ROUTINE, HISTORY))
    most = [max(len(f.weights) for f in side.forecasts()) for side in shown.replays()]
    assert most[0] == 5 < most[1]
    [said] = shown.unlearnt()
    assert "“Own routine” has nothing to learn from for this trip" in said


FAR = drive_east(north=50_000, id="far", user="me")


@pytest.mark.parametrize(
    ("trips", "method", "said"),
    [
        (MINE, HISTORY, "for 4 of 4 trips: no other people's trips. There it forecasts as Kalman."),
        ([FAR, *THEIRS], HISTORY, "for 1 of 4 trips: no other people's trips nearby."),
        (MINE, ROUTINE, "nothing to learn from for 1 of 4 trips: no earlier trip of their own."),
        ([FAR, *MINE], ROUTINE, "no earlier trip of their own nearby for 1"),
        ([replace(t, user=None) for t in MINE], ROUTINE, "for 4 of 4 trips: no user id."),
    ],
)
def test_it_says_who_had_nothing_to_learn_from(trips, method, said):
    [sentence] = unlearnt(evaluation_of(trips, [method, KALMAN]))
    assert said in sentence


def test_it_counts_people_and_is_silent_when_all_is_well():
    assert unlearnt(evaluation_of([*MINE, *THEIRS], [HISTORY, KALMAN])) == []
    assert unlearnt(evaluation_of(MINE, [ROUTINE], People(), [SHOP])) == []
    asked = evaluation_of([*MINE, *THEIRS], [ROUTINE], People(), [SHOP])
    assert "nothing to learn from for 3 of 4 people" in unlearnt(asked)[0]
    assert "at most other people's trips" in unlearnt(replace(asked, past=asked.dataset))[0]


def test_days_of_history_run_from_none_to_all_there_are():
    asked = by_own_days(evaluation_of(MINE, [ROUTINE, KALMAN]))
    assert [each.settings.own_days for each in asked.values()] == list(asked) == [0, 1, 3]
    none = evaluate(asked[0])
    assert none.of(ROUTINE).tolist() == none.of(KALMAN).tolist()


@pytest.mark.parametrize("wrong", [{"own_trips": "some"}, {"own_days": -1}, {"own_days": "3"}])
def test_unsound_settings_are_refused(wrong):
    with pytest.raises(InputError, match="own trips"):
        Settings(**wrong)

from dataclasses import replace

import numpy as np
import pytest

from geofence import Settings
from geofence.analysis.campaign.answer import Advice, Answer, candidates, contenders
from geofence.analysis.campaign.comparison import compare, wary_leader
from geofence.analysis.campaign.question import Campaign
from geofence.analysis.campaign.rivals import wider
from geofence.analysis.campaign.shops import typical_visit
from geofence.decision.methods import KALMAN
from geofence.evaluation.cache import routes_of
from geofence.evaluation.ledgers import Total
from geofence.evaluation.runner import Runner
from geofence.evaluation.sampling import is_tuning_driver
from geofence.model.business import BusinessFigures
from geofence.present.sentences import campaign as words
from tests.builders import circle, dataset_of, drive_east, make_trip
from tests.campaign.days import shop, visiting

SHOPS = tuple(circle(east, 0, 150, f"Shop {east}") for east in (3000, 5000, 7000))


def drivers(count, north=lambda trip: 0.0):
    plain = [drive_east(id=f"t{n}", user=f"u{n}") for n in range(count)]
    return dataset_of(drive_east(north=north(t), id=t.id, user=t.user) for t in plain)


def answer_to(dataset, fences=SHOPS, options=candidates, **settings):
    campaign = Campaign(dataset, fences, Settings(**settings))
    return Answer(compare(campaign, options(campaign), Runner()))


def test_where_everyone_drives_one_road_it_says_ship():
    answer = answer_to(drivers(20), lead_s=60)
    assert answer.advice == Advice.SHIP and not answer.recommended.option.method.is_passive
    assert words.verdict(answer, "$").startswith("Ship this: ") and not words.caveats(
        answer.comparison
    )


def test_the_same_on_few_people_is_only_worth_a_pilot():
    answer = answer_to(drivers(8), lead_s=60)
    assert (
        answer.advice == Advice.PILOT
        and "take this as a hint" in words.caveats(answer.comparison)[0]
    )


def test_where_passive_wait_catches_everything_it_says_keep():
    stays = [(4000 * n, 4000 * n + 1500) for n in range(1, 4)]
    answer = answer_to(dataset_of(visiting(stays, id=str(n)) for n in range(12)), (shop(),))
    assert (answer.advice, answer.advised.caught, answer.advised.gain) == (
        Advice.KEEP,
        1,
        (0, 0, 0),
    )


@pytest.mark.parametrize(
    "dataset", [drivers(1), drivers(3, lambda trip: 9000.0)], ids=["one", "no visit"]
)
def test_with_nothing_to_choose_on_it_says_keep(dataset):
    answer = answer_to(dataset, options=contenders)
    assert answer.advice == Advice.KEEP and words.verdict(answer, "$").startswith(
        "Keep what you have"
    )
    assert len(answer.methods) == 5 and len(answer.rivals) == 3


def test_asking_is_recommended_only_where_the_app_may_ask():
    may_not, may = (
        answer_to(drivers(12), options=contenders, fix_cost=cost) for cost in (None, 0.001)
    )
    assert may_not.recommended.option.settings.ask is None and may.recommended.option.settings.ask
    assert may.better_rival is None
    assert {each.visits for each in [*may.methods, *may.rivals.values()]} == {36}


def test_nobody_is_scored_with_a_setting_that_was_chosen_on_them():
    """One half has a fix 75 m early, which a wider fence catches. The others turn back there."""

    def trip(number):
        whose = {"id": str(number), "user": f"u{number}"}
        is_tuning = is_tuning_driver(make_trip([(0, 0, 0)], **whose))
        return make_trip(
            [(0, -900, 0), (100, -75, 0), (200, 900 if is_tuning else -900, 0)], **whose
        )

    campaign = Campaign(
        dataset_of(map(trip, range(20))), (shop(lead_s=60),), Settings(keep_all=True)
    )
    options = wider(campaign.baseline)
    comparison = compare(campaign, options, Runner())
    best = comparison.best(options)
    turning = sum(not is_tuning_driver(each) for each in campaign.dataset.trips)
    assert best.option.settings.widen_m == 100 and comparison.of(best.option).gain.mean > 0
    assert best.is_mixed and best.gain.mean == -0.25 * turning


@pytest.mark.parametrize(
    ("others", "picked"),
    [
        ([[5, -2, -2]], 0),
        ([[1, 1, 2]], 1),
        ([[1, 1, 2], [3, 2, 1]], 1),
        ([[1, 1, 2], [2, 2, 3]], 2),
    ],
    ids=["a lucky lead", "a steady one", "a lucky lead over that", "a steady one over that"],
)
def test_only_a_clear_lead_unseats_a_simpler_option(others, picked):
    assert wary_leader(np.array([[0.0, 0, 0], *others])) == picked


def test_a_month_scales_by_person_days_and_keeps_cash_apart():
    business = BusinessFigures(users=1000)
    campaign = Campaign(drivers(12), SHOPS, Settings(lead_s=30), business)
    option = replace(campaign.baseline, method=KALMAN).changed(ask="timer")
    figures = compare(campaign, [option], Runner()).of(option)
    hits, false_acts, misses, asked = (
        figures.total(column) - figures.baseline.total(column)
        for column in (Total.HITS, Total.FALSE_ACTS, Total.MISSES, Total.ASKED)
    )
    month = 1000 * 30 / 12
    assert hits > 0 and asked > 0
    assert figures.monthly_cash_gain.mean == pytest.approx(
        month * (1.05 * hits - 0.05 * (hits + false_acts))
    )
    assert figures.monthly_notional_gain.mean == pytest.approx(
        month * (-0.2 * false_acts - 0.5 * misses - 0.02 * asked)
    )
    assert figures.monthly_gain.mean == pytest.approx(
        figures.monthly_cash_gain.mean + figures.monthly_notional_gain.mean
    )


def test_a_campaign_learns_from_a_fixed_sample_of_very_many_trips(monkeypatch):
    monkeypatch.setattr("geofence.evaluation.cache.MOST_PAST_TRIPS", 3)
    dataset = drivers(8)
    sample, same = (
        routes_of(d, for_people=True) for d in (dataset, dataset_of(dataset.trips[::-1]))
    )
    assert sample.trips == same.trips and len(sample.trips) == 3 < len(routes_of(dataset).trips)


@pytest.mark.parametrize(
    ("budget", "days", "people"), [(9, np.inf, 3), (7, 4, 3), (5, 2, 3), (2, 1, 2)]
)
def test_a_campaign_is_cut_to_first_days_before_it_loses_people(budget, days, people):
    trips = [
        make_trip([(86_400 * day, 0, 0), (86_400 * day + 60, 900, 0)], f"{user}{day}", user)
        for user, count in {"a": 6, "b": 2, "c": 1}.items()
        for day in range(count)
    ]
    cut = Campaign(dataset_of(trips), SHOPS, Settings()).within(budget)
    passive = compare(cut, [], Runner()).passive
    assert (cut.protocol.days, passive.people, passive.total(Total.DAYS)) == (days, people, budget)


@pytest.mark.parametrize("change", [{"method": KALMAN}, {"widen_m": 100.0}, {"ask": "timer"}])
def test_a_typical_visit_replays_with_the_option_and_the_ending_that_were_counted(change):
    campaign = Campaign(drivers(6), SHOPS[:1], Settings(lead_s=60))
    method = change.get("method", campaign.baseline.method)
    option = campaign.plain(method).changed(**{k: v for k, v in change.items() if k != "method"})
    figures = compare(campaign, [option], Runner()).of(option)
    scenario = typical_visit(figures, 0).scenario
    person = figures.drivers.index(scenario.trip.driver)
    assert scenario.methods == (method, campaign.baseline.method)
    for replay, counted in zip(scenario.replays(), (figures, figures.passive), strict=True):
        assert replay.visit_tally[0, :3].tolist() == counted.tallies[person, :3].tolist()


def test_a_wider_fence_that_earns_more_is_not_advised_if_its_exits_are_often_wrong(monkeypatch):
    """Everyone passes 30 m outside the second fence, which a wider one takes for a departure."""
    fences = tuple(
        replace(fence, trigger="exit") for fence in (circle(3000, 0, 40), circle(5000, 180, 150))
    )
    assert answer_to(drivers(30), fences).advised.right_exits in (None, 1)
    monkeypatch.setattr("geofence.analysis.campaign.answer.LEAST_RIGHT_EXITS", 0)
    unguarded = answer_to(drivers(30), fences).advised
    assert unguarded.gain.mean > 0 and unguarded.right_exits < 0.85

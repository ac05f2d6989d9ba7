"""What an app is told to ask for, mostly one that has no motion signal to pass on."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from geofence import Settings
from geofence.decision.fix_worth import DELAY_S
from tests.builders import START_S
from tests.live.streams import CAMPAIGN, drive, fix, names, poll, run, shops

ASKING = replace(CAMPAIGN, fix_cost=0.02)


def answered(live, place_m, free_s):
    """The acts, and the times of the asked fixes, until the last free one."""
    acts, asked_s, free_s, now_s = [], [], list(free_s), 0
    while free_s:
        wanted_s = live.wanted_fix_s("ann")
        answer_s = inf if wanted_s is None else max(wanted_s - START_S, now_s) + DELAY_S
        now_s = answer_s if answer_s < free_s[0] else free_s.pop(0)
        asked_s += [now_s] * (now_s == answer_s)
        acts += run(live, [poll(now_s), fix(now_s, *place_m(now_s))])
    return acts, asked_s


def test_a_few_asked_fixes_catch_passes_that_the_free_ones_miss():
    live, free_s = shops(ASKING, "kalman:lookahead"), [0, 60, 500]
    acts, asked_s = answered(live, lambda t_s: (14 * t_s, 0), free_s)
    assert names(acts) == ["Cafe", "Bakery"] and len(asked_s) < 12
    assert [14 * (act.time_s - START_S) for act in acts] == pytest.approx([1500, 3300], abs=150)


@pytest.mark.parametrize("settings", [ASKING, replace(CAMPAIGN, ask="timer")])
def test_a_phone_at_rest_beside_a_shop_is_soon_left_alone(settings):
    """Its fixes scatter by 30 m, and do not say so."""
    random, live = np.random.default_rng(0), shops(settings, "kalman:lookahead")
    _, asked_s = answered(live, lambda _: random.normal([1250, 0], 30), range(0, 7200, 240))
    assert asked_s and max(asked_s) < 600


def test_a_free_fix_elsewhere_starts_the_asking_again():
    live = shops(ASKING, "kalman:lookahead")
    run(live, [fix(0, 0), fix(600, 0)])
    assert live.wanted_fix_s("ann") is None
    run(live, [fix(660, 600)])
    assert 660 <= live.wanted_fix_s("ann") - START_S < 800


def test_a_phone_at_rest_is_not_asked_until_it_moves():
    live = shops(Settings(once_per_visit=True, ask="timer"), "passive")
    assert live.wanted_fix_s("ann") is None
    run(live, [fix(0, 0)])
    assert live.wanted_fix_s("ann") is not None  # Nothing has said that it is still.
    run(live, [fix(65, 0), fix(130, 0), fix(195, 0)])
    assert live.wanted_fix_s("ann") is None
    live.set_moving("ann", START_S + 5000)
    assert live.wanted_fix_s("ann") == START_S + 5000


def test_without_a_cost_or_a_way_of_asking_no_fix_is_wanted():
    live = shops()
    live.set_moving("ann", START_S)
    run(live, [*drive(until_s=120), poll(121)])
    assert live.wanted_fix_s("ann") is None

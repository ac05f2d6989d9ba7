import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from geofence import Act, Activator, Dispatcher, Fence, InputError, Settings
from geofence.live.follower import Follower
from tests.builders import HOME, START_S, circle, drive_east
from tests.live.streams import (
    BAKERY,
    CAFE,
    CAMPAIGN,
    DAY_S,
    HOUSE,
    drive,
    fix,
    merged,
    names,
    poll,
    run,
    shops,
    usual_acts,
)


def test_each_person_gets_an_activators_acts():
    starts_s, fences = {"ann": 0, "": 35, 7: 70, "Zoë\n\ud800": 70}, [CAFE, BAKERY, HOUSE]
    acts = run(shops(fences=fences), merged(*(drive(t_s, user) for user, t_s in starts_s.items())))
    for user, from_s in starts_s.items():
        alone = [(name, *rest[name == "update" :]) for name, *rest in drive(from_s)]
        expected = run(Activator(fences, CAMPAIGN, "gp-mean"), alone)
        assert len(expected) == 3
        assert [act for act in acts if act.user == user] == [
            replace(a, user=user) for a in expected
        ]


@pytest.mark.parametrize("rules", [{}, {"fix_cost": 0.02, "cap_per_day": 2}, {"ask": "distance"}])
def test_many_fixes_at_once_are_as_one_after_another(rules):
    fences = [CAFE, BAKERY, HOUSE, replace(CAFE, trigger="dwell", dwell_s=0)]
    singly, together = (shops(replace(CAMPAIGN, **rules), fences=fences) for _ in range(2))
    found, expected = [], []
    for t_s in range(0, 400, 40):
        calls = [fix(t_s + s, (6 + n) * (t_s + s), 20 * n, n) for s in (0, 9, 9) for n in range(5)]
        expected += run(singly, [*calls, poll(t_s + 30)])
        found += together.update_many(call[1:] for call in calls) + run(together, [poll(t_s + 30)])
        assert [*map(together.wanted_fix_s, range(5))] == [*map(singly.wanted_fix_s, range(5))]
    one, other = (sorted((a.user, a.time_s, a.fence.name) for a in e) for e in (found, expected))
    assert one == other and len(one) > 8
    assert together.counts == singly.counts


def test_a_released_act_is_built_and_compared_as_before():
    [act] = Activator([CAFE], method="passive", user="ann").update(*fix(0, 1500)[2:])
    assert act == Act(CAFE, START_S, act.p)


def test_datetimes_and_numpy_values_are_accepted():
    [act] = shops().update(np.int64(5), datetime.fromtimestamp(START_S, UTC), *fix(0, 1500)[3:])
    assert (act.user, type(act.user), act.time_s) == (5, int, START_S)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (("update", None, 0, 10, 50), "user"),
        (("update", "ann", "noon", 10, 50), "time"),
        (("update", "ann", datetime(2026, 1, 1), 10, 50), "time zone"),
        (("update", "ann", 0, "10", 50), "longitude"),
        (("update_many", [fix(130, 1500)[1:], ("ann", 0)]), "Each fix"),
        (("poll", np.nan), "time"),
        (("add_fences", ["Cafe"]), "Fence"),
        (("remove_fences", ["Cafe", "Pub"]), "Pub"),
    ],
)
def test_a_programs_mistake_is_named_and_changes_nothing(call, cause):
    live, calls = shops(), drive()
    acts = run(live, calls[:27])
    with pytest.raises(InputError, match=cause):
        run(live, [call])
    assert acts + run(live, calls[27:]) == usual_acts()


def test_threads_may_share_it():
    live = shops(method="passive")
    with ThreadPoolExecutor(4) as pool:
        acts = pool.map(lambda n: run(live, [fix(0, 1500, user=n % 10), poll(0)]), range(40))
    assert sorted(act.user for each in acts for act in each) == [*range(10)]


class TestUselessActs:
    def test_an_act_lasts_about_as_long_as_the_pass(self):
        near, wide = (
            run(shops(fences=[circle(1350 + radius_m, 0, radius_m)]), drive())[0]
            for radius_m in (150, 500)
        )
        leaving_s = [near.expires_s - START_S, wide.expires_s - START_S]
        assert leaving_s == pytest.approx([165, 235], abs=2)

    @pytest.mark.parametrize(("late_s", "sent"), [(0, 1), (1, 0)])
    def test_a_late_poll_drops_it(self, late_s, sent):
        live = shops(fences=[CAFE])
        run(live, drive(until_s=120))
        assert len(live.poll(usual_acts()[0].expires_s + late_s)) == sent
        assert live.counts["expired"] == 1 - sent

    def test_a_dropped_act_spends_neither_cap_nor_cool_down(self):
        live = shops(replace(CAMPAIGN, cap_per_day=1), fences=[CAFE])
        assert run(live, [*drive(until_s=120), poll(500)]) == []
        assert names(run(live, [fix(510, 1500)])) == ["Cafe"]

    def test_a_fix_that_was_long_on_its_way_sends_nothing(self):
        live = shops(method="passive")
        assert run(live, [poll(1000), fix(0, 1500), fix(900, 3300)]) == [
            Act(BAKERY, START_S + 900, 1.0, "ann")
        ]
        assert live.counts["expired"] == 1

    def test_none_outlasts_closing_time(self):
        closes = datetime(2026, 1, 14, 19, tzinfo=UTC).timestamp()
        live = shops(replace(CAMPAIGN, opening_hours="07:00-19:00", zone="UTC"), "passive")
        assert live.update("ann", closes - 10, *fix(0, 1500)[3:])[0].expires_s == closes


BAD_FIXES = {
    "late": [fix(60, 3300)],
    "a day late": [fix(-DAY_S, 1500)],
    "repeated": [fix(120, 1200), fix(0, 0)],
    "nan": [("update", "ann", START_S + 121, np.nan, 50), ("update", "ann", np.nan, 10, 50)],
    "nothing": [("update", "ann", None, None, None)],
    "out of range": [("update", "ann", START_S + 121, 10, 91), ("update", "ann", 1e15, 10, 50)],
    "milliseconds": [("update", "ann", 1000 * START_S, 10, 50), ("update", "ann", 10**400, 10, 50)],
    "null island": [("update", "ann", START_S + t_s, 0, 0) for t_s in (121, 1e8)],
    "a jump": [fix(121, 90_000)],
    "very poor": [fix(121, 1500, accuracy_m=3000), fix(1e8, 1500, accuracy_m=3000)],
    "an hour ahead": [fix(3720, 1500)],
    "years ahead": [fix(1e8, 1500), fix(3e8, 3300)],
    "ahead for long": [fix(1e8 + 60 * n, 9000) for n in range(8)],
    "another's, ahead": [fix(1e8, 1500, user="bob")],
}


class TestBadFixes:
    @pytest.mark.parametrize("settings", [CAMPAIGN, Settings()], ids=["campaign", "by trip"])
    @pytest.mark.parametrize("kind", BAD_FIXES)
    def test_they_change_no_act_and_are_counted(self, kind, settings, caplog):
        calls, bad = drive(), BAD_FIXES[kind]
        live, expected = shops(settings), run(shops(settings), calls)
        assert run(live, calls[:27] + bad + calls[27:]) == expected and len(expected) == 2
        counts = live.counts
        assert counts.pop("expired") == 0 and sum(counts.values()) == 5 + len(bad)
        assert counts["used"] < 5 + len(bad)
        assert "set aside" in caplog.text and "ann" not in caplog.text

    @pytest.mark.parametrize("yesterday", [[], [fix(-DAY_S, 0), fix(60 - DAY_S, 0)]])
    @pytest.mark.parametrize(
        "first",
        [
            fix(1e8, 9000),
            fix(-10, 40_000),
            fix(-10, 3e6),
            fix(-400, 0, accuracy_m=1e300),
            fix(-400, 0, accuracy_m=1e-300),
            ("update", "ann", 0, 10, 50),
            *(BAD_FIXES[kind][0] for kind in ("nan", "nothing", "milliseconds", "null island")),
        ],
    )
    def test_a_wrong_first_fix_does_not_block_the_rest(self, first, yesterday):
        acts = run(shops(), [*yesterday, first, *drive()])
        assert names(acts) == ["Cafe", "Bakery"]
        assert [a.time_s for a in acts] == pytest.approx([a.time_s for a in usual_acts()], abs=10)

    def test_a_jump_after_every_fix_changes_no_act(self):
        calls = merged(drive(), [fix(t_s + 1, 90_000) for t_s in range(0, 480, 120)])
        assert run(shops(), calls) == usual_acts()

    def test_two_clocks_in_turn_do_not_disturb_each_other(self):
        calls = [
            [call, fix(1e8 + n, 9000)][: 1 + (call[0] != "poll")] for n, call in enumerate(drive())
        ]
        assert run(shops(), [call for pair in calls for call in pair]) == usual_acts()

    def test_with_no_polls_a_stream_recovers_from_a_wrong_clock_at_the_third_fix(self):
        calls = [fix(0, 0), *BAD_FIXES["ahead for long"], *(fix(60 * n, 1500) for n in (3, 4, 5))]
        assert [act.time_s - START_S for act in run(shops(method="passive"), calls)] == [300]

    @pytest.mark.parametrize("polls", [True, False])
    def test_a_stream_that_is_sent_again_sends_nothing_again(self, polls):
        live = shops(method="passive", fences=[circle(1200, 0, 50)])
        calls = [call for day in range(3) for call in drive(day * DAY_S, polls=polls)]
        assert (len(run(live, calls)), run(live, calls)) == (3, [])

    def test_last_nights_fix_does_not_undo_this_mornings_act(self):
        calls = [fix(0, 0), fix(50_000, 1500), fix(60, 10), fix(50_060, 1500)]
        assert len(run(shops(method="passive"), calls)) == 1

    def test_a_fix_far_ahead_does_not_put_off_asking(self):
        live = shops(replace(CAMPAIGN, ask="timer"))
        run(live, drive(until_s=120))
        wanted_s = live.wanted_fix_s("ann")
        run(live, [fix(1e8, 1200)])
        assert START_S + 120 <= wanted_s == live.wanted_fix_s("ann")

    def test_a_broken_phone_cannot_flood_the_log(self, caplog):
        run(shops(), BAD_FIXES["nothing"] * 500)
        assert [record.levelno for record in caplog.records] == [logging.WARNING] * 3


class TestChangingFences:
    def test_a_removed_fences_pending_act_never_goes_out(self):
        live, calls = shops(), drive()
        run(live, calls[:27])
        live.remove_fences("Cafe")
        assert run(live, calls[27:]) == usual_acts()[1:] and live.fences == (BAKERY,)

    def test_the_others_keep_their_pending_acts(self):
        live, calls = shops(fences=[HOUSE, BAKERY, CAFE]), drive()
        run(live, calls[:27])
        live.remove_fences([HOUSE])
        live.add_fences([circle(4800, 0, 50, "New"), CAFE])
        acts = run(live, calls[27:])
        assert acts[:2] == usual_acts() and names(acts[2:]) == ["New"]

    def test_cool_downs_caps_and_presence_are_kept(self):
        home = circle(1500, 0, 400, "Quarter", "exit")
        live = shops(replace(CAMPAIGN, cap_per_day=2), "passive", [BAKERY, HOUSE, home, CAFE])
        assert names(run(live, [fix(0, 1500)])) == ["Cafe"]
        live.remove_fences([BAKERY, "House"])
        live.add_fences(circle(9000, 0, 100, "New"))
        assert names(run(live, [fix(60, 1500), fix(120, 2500), fix(500, 9000)])) == ["Quarter"]

    def test_it_may_have_none(self):
        live = shops(replace(CAMPAIGN, fix_cost=0.02, cap_per_day=1))
        run(live, drive(until_s=120))
        live.remove_fences(live.fences)
        assert run(live, drive(200)) == []

    def test_people_share_a_detailed_polygon(self, monkeypatch):
        turns = np.linspace(0, 2 * np.pi, 200, endpoint=False)
        rim_m = [1500, 0] + 150 * np.column_stack([np.cos(turns), np.sin(turns)])
        live, shapes = shops(fences=[Fence.polygon("Round", HOME.to_lonlat(rim_m))]), []
        shape = Fence.shape
        monkeypatch.setattr(Fence, "shape", lambda *given: shapes.append(1) or shape(*given))
        assert len(run(live, [fix(0, 1450 + 10 * n, user=n) for n in range(9)])) == 9
        assert len(shapes) == 1


class TestManyPeople:
    def test_a_forgotten_person_leaves_no_trace(self, tmp_path):
        live = shops()
        run(live, merged(drive(until_s=120), drive(user="bob", until_s=120)))
        for user in "ann", "never seen":
            live.forget(user)
        live.save(tmp_path / "state")
        assert '"ann"' not in (tmp_path / "state").read_text()
        assert [act.user for act in run(live, [poll(160)])] == ["bob"]

    def test_a_poll_looks_only_at_those_who_are_due(self, monkeypatch):
        live, seen, due_s = shops(), [], Follower.due_s
        live.update_many(fix(0, -9000, user=n)[1:] for n in range(300))
        run(live, drive(until_s=120))
        monkeypatch.setattr(Follower, "due_s", property(lambda f: seen.append(f) or due_s.fget(f)))
        assert names(run(live, [poll(160)])) == ["Cafe"]
        assert {follower.user for follower in seen} == {"ann"}

    def test_a_persons_state_does_not_grow_with_the_shops_passed(self, tmp_path):
        street = [circle(600 * n, 0, 100) for n in range(60)]
        live, sizes = shops(replace(CAMPAIGN, cooldown_s=300), "passive", street), []
        for shops_passed in range(20), range(20, 60):
            assert all(run(live, [fix(60 * n, 600 * n)]) for n in shops_passed)
            live.save(path := tmp_path / "state")
            sizes.append(path.stat().st_size)
        assert sizes[1] - sizes[0] < 100  # Forty shops' acts would take 5 kB.


@pytest.mark.parametrize(
    ("method", "history", "warns"),
    [
        ("history", [], True),
        ("routine", [], True),
        ("history", [drive_east(north=50_000)], True),
        ("history", [drive_east()], False),
        ("kalman", [], False),
    ],
)
def test_it_says_when_there_is_nothing_to_learn_from(method, history, warns, caplog):
    Dispatcher([CAFE], None, method, history=history)
    assert ("no trips to learn from" in caplog.text) == warns

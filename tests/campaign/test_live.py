from dataclasses import replace

import numpy as np
import pytest

from geofence import Activator, InputError, Settings
from geofence.datasets.builtin import load_builtin
from geofence.decision.firing import Fate
from geofence.decision.methods import Method
from geofence.evaluation.people import People
from geofence.evaluation.protocols import whole_trip
from geofence.evaluation.replay import replay
from geofence.predictors.routes import Routes
from tests.builders import HOME, START_S, circle, make_trip

RULES = {
    "entry": ("entry", {}),
    "lead and cap": ("entry", {"lead_s": 60, "cap_per_day": 1, "phone": "moving"}),
    "dwell": ("dwell", {"phone": "distance"}),
    "exit": ("exit", {"cooldown_s": 300, "add_noise": True, "noise": "phone"}),
    "exit, by distance": ("exit", {"phone": "distance"}),
    "wider, in other hours": ("entry", {"widen_m": 80, "zone": "UTC-3", "phone": "moving"}),
}
METHODS = ["passive", "gp-mean", "kalman:lookahead", "history:lookahead"]


def streamed(activator, time_s, lon, lat, accuracy_m, end_s=None):
    rows = np.column_stack([time_s, lon, lat, accuracy_m])
    return [act for row in rows for act in activator.update(*row)] + activator.poll(
        end_s or time_s[-1]
    )


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("method", METHODS)
def test_live_acts_equal_replayed_acts_across_midnight(method, rule):
    town, (trigger, rules) = load_builtin("residents"), RULES[rule]
    settings, others = Settings(once_per_visit=True, rate_per_min=0.3, **rules), town.trips[::25]
    piece = People().select(town.trips).pieces[0]
    case = People(days=2).case(piece, settings)
    places = case.frame.to_lonlat(case.track.xy_m[:: len(case.track) // 5]).tolist()
    on_the_way = [
        replace(town.fences[0], geometry=type(town.fences[0].geometry)(*p), opening_hours=None)
        for p in places
    ]
    fences = [
        replace(f, trigger=trigger, name=str(n)) for n, f in enumerate([*town.fences, *on_the_way])
    ]

    result = replay(case, fences, Method.parse(method), settings, Routes(others))
    sent = result.attempts[result.fates == Fate.SENT]
    expected = sorted(
        zip(map(str, sent.fence.tolist()), sent.t_s.tolist(), sent.p.tolist(), strict=True)
    )

    activator = Activator(fences, settings, method, history=others, user=case.trip.user)
    fixes = (
        case.epoch_s + case.fixes.t_s,
        *case.frame.to_lonlat(case.fixes.xy_m).T,
        case.fixes.accuracy_m,
    )
    acts = streamed(activator, *fixes, end_s=fixes[0][-1] + 9999)
    found = sorted((act.fence.name, act.time_s - case.epoch_s, act.p) for act in acts)

    assert expected and [act[0] for act in found] == [act[0] for act in expected]
    assert np.array([act[1:] for act in found]) == pytest.approx(
        np.array([act[1:] for act in expected]), abs=2e-3
    )


def both_ways(trip, fence, method, **settings):
    """The acts of a replay, checked against live ones, and the true visits."""
    settings = Settings(keep_all=True, **settings)
    result = replay(whole_trip(trip, settings), [fence], Method.parse(method), settings)
    live = streamed(
        Activator([fence], settings, method), trip.time_s, trip.lon, trip.lat, trip.accuracy_m
    )
    acts_s = [t_s for t_s, _, _ in result.acts(0)]
    assert [act.time_s - START_S for act in live] == pytest.approx(acts_s)
    return acts_s, len(result.visits)


@pytest.mark.parametrize("once_per_visit", [False, True])
@pytest.mark.parametrize("method", ["passive", "kalman:lookahead", "kalman", "history:lookahead"])
class TestActsThatWouldBeWrong:
    HOUSE, CAFE = circle(0, 0, 150, trigger="exit"), circle(0, 0, 150)

    @pytest.mark.parametrize("gap_s", [180, 600])
    def test_a_phone_that_never_moves_never_leaves(self, method, once_per_visit, gap_s):
        trip = make_trip([(gap_s * n, 0, 0) for n in range(8)], accuracy_m=10)
        assert both_ways(trip, self.HOUSE, method, once_per_visit=once_per_visit) == ([], 0)

    def test_one_very_poor_fix_is_no_exit(self, method, once_per_visit):
        trip = make_trip([(60 * n, 0, 670 * (n == 10)) for n in range(20)], accuracy_m=10.0)
        trip.accuracy_m[10] = 1400
        assert both_ways(trip, self.HOUSE, method, once_per_visit=once_per_visit) == ([], 0)

    def test_a_jump_of_44_km_and_back_is_no_visit(self, method, once_per_visit):
        trip = make_trip(
            [(60 * n, 0, 44_000 * (n not in (10, 11))) for n in range(20)], accuracy_m=10
        )
        assert both_ways(trip, self.CAFE, method, once_per_visit=once_per_visit) == ([], 0)

    def test_one_departure_is_one_act(self, method, once_per_visit):
        trip = make_trip([(60 * n, np.clip(600 * (n - 5), 0, 3000), 0) for n in range(130)])
        acts_s, exits = both_ways(
            trip, self.HOUSE, method, once_per_visit=once_per_visit, cooldown_s=600
        )
        assert (acts_s, exits) == ([360], 1)

    def test_a_fix_at_null_island_spends_nothing(self, method, once_per_visit):
        activator = Activator([self.HOUSE], Settings(once_per_visit=once_per_visit), method)
        for t_s, place in enumerate([(HOME.lon, HOME.lat)] * 3 + [(0, 0)] + [(HOME.lon, HOME.lat)]):
            assert activator.update(START_S + 100 * t_s, *place) == []
        assert len(activator.update(START_S + 500, HOME.lon + 0.01, HOME.lat)) == 1

    def test_the_stream_recovers_from_a_fix_dated_years_ahead(self, method, once_per_visit):
        activator = Activator([self.CAFE], Settings(once_per_visit=once_per_visit), method)
        for t_s in 0, 1e8, 60:
            activator.update(START_S + t_s, HOME.lon + 0.03, HOME.lat)
        assert len(activator.update(START_S + 400, HOME.lon, HOME.lat)) == 1
        with pytest.raises(InputError, match="later than"):
            activator.update(START_S + 399, HOME.lon, HOME.lat)

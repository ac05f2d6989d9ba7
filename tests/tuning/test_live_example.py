"""The Answer's code for engineers runs as it stands, and does what was scored."""

import json
from pathlib import Path

import numpy as np
import pytest

from geofence import Settings
from geofence.analysis.campaign.comparison import compare
from geofence.analysis.campaign.question import Campaign
from geofence.decision.fix_worth import DELAY_S
from geofence.decision.methods import HISTORY, KALMAN, PASSIVE, ROUTINE
from geofence.evaluation.ledgers import Total
from geofence.evaluation.people import People
from geofence.evaluation.runner import Runner
from geofence.io import fences_geojson, trips_csv
from geofence.present.live_example import live_example
from geofence.project.saved.settings_file import dump_settings
from tests.builders import dataset_of
from tests.tuning.fleets import SHOP, straight

TRIPS = straight(4)
CAMPAIGN = Campaign(dataset_of(TRIPS), (SHOP,), Settings(fix_cost=0.05, rate_per_min=1))


@pytest.fixture
def handed_over(tmp_path, monkeypatch):
    """Runs the example for an option beside its files, and gives what it defines."""
    monkeypatch.chdir(tmp_path)
    Path("shops.geojson").write_text(json.dumps(fences_geojson([SHOP])))
    Path("trips.csv").write_text(trips_csv(TRIPS))

    def run(option):
        Path("settings.json").write_text(dump_settings(option.settings, option.method))
        exec(live_example(option, "settings.json", "shops.geojson"), defined := {})
        return defined

    return run


def drive(app, case, user):
    """A phone that reports its free fixes, and answers requests. The acts' times, and the asks."""
    epoch_s, end_s = case.epoch_s, case.track.t_s[-1]
    due_s, acts, asked, answer_s = set(case.fixes.t_s.tolist()), [], 0, -1
    app["live"].set_moving(user, epoch_s)
    for t_s in sorted({*due_s, *range(int(end_s) + 1)}):
        if t_s in due_s or t_s == answer_s:
            [place] = case.frame.to_lonlat(case.track.at(np.array([t_s])))
            acts += app["on_fix"](user, epoch_s + t_s, *place)
        acts += app["every_second"](epoch_s + t_s)
        wanted_s = app["live"].wanted_fix_s(user)
        if wanted_s and wanted_s <= epoch_s + t_s and answer_s <= t_s <= end_s - DELAY_S:
            answer_s, asked = t_s + DELAY_S, asked + 1
    return [act.time_s - epoch_s for act in acts], asked


@pytest.mark.parametrize(
    ("method", "asking"),
    [
        (KALMAN, {}),
        (KALMAN, {"ask": "forecast", "fix_cost": 0.15}),
        (PASSIVE, {"ask": "distance", "fix_cost": 0.05}),
    ],
    ids=["not asking", "forecast", "distance"],
)
def test_it_makes_the_scored_hits_on_the_scored_fixes(handed_over, method, asking):
    option = CAMPAIGN.plain(method).changed(**asking)
    scored = compare(CAMPAIGN, [option], Runner()).of(option)
    for piece, tally in zip(scored.pieces, scored.tallies, strict=True):
        case = People().case(piece, option.settings)
        acts_s, asked = drive(handed_over(option), case, piece.trip.user)
        hits = sum(400.5 <= t_s <= 420.5 for t_s in acts_s)  # While in the shop.
        expected = tally[[Total.HITS, Total.FALSE_ACTS, Total.ASKED]].tolist()
        assert [hits, len(acts_s) - hits, asked] == expected
    assert scored.total(Total.HITS) and bool(scored.asked_a_day) == bool(asking)


@pytest.mark.parametrize(
    ("method", "changes", "reads_trips"),
    [
        (HISTORY, {"ask": "forecast", "fix_cost": 0.1}, True),
        (ROUTINE, {}, True),
        (ROUTINE, {"own_trips": "sparse"}, False),
    ],
)
def test_it_reads_trips_and_asks_only_if_the_option_does(handed_over, method, changes, reads_trips):
    app = handed_over(CAMPAIGN.plain(method).changed(**changes))
    assert ("read_trips" in app) == reads_trips
    assert ("when_to_ask" in app) == ("on_motion" in app) == ("ask" in changes)
    if "ask" in changes:
        app["on_motion"]("new", 1e9, True)
        assert app["when_to_ask"]("new") >= 1e9

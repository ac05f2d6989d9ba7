"""Whatever a user does, undo restores each state, and saving loses nothing."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from random import Random

import pytest

from geofence.datasets.town import load_town
from geofence.decision.methods import ALL_METHODS
from geofence.errors import InputError
from geofence.evaluation.protocols import Fleet
from geofence.io import Source, trips_csv
from geofence.model.business import BusinessFigures
from geofence.model.settings import Settings
from geofence.present.sentences.work import change_name
from geofence.project.gallery import gallery
from geofence.project.project import Stakes
from geofence.project.saved.project import dump_project, parse_project
from geofence.project.saved.scenario import dump_scenario, parse_scenario
from geofence.project.uploads import Upload
from geofence.project.workspace import Workspace
from tests.builders import box, circle, drive_east
from tests.project.contents import contents

TRIPS = [
    trips_csv([drive_east(step=20, id="é=1", user="u", accuracy_m=4.5), drive_east(step=30)]),
    trips_csv([drive_east(3000, step=300)]),
    "time,lat,lon,better\n2024-01-31 14:05,50,10,51\n2024-01-31 14:06,50,10.01,51\nbad,,,\n",
    "<gpx>",
]
SHOPS = [
    "name,lat,lon,radius\nA,50,10.02,150\nA,50,10.02,150\n",
    "name,lat,lon,radius,lead_min,value,cap\nA,50,10.02,150,2,gold,1\n",
    "lat,lon\n50,10\n",
]
FENCE_RULES = {
    "trigger": ["entry", "exit", "dwell"],
    "lead_s": [None, 0, 100 / 3],
    "dwell_s": [None, 240],
    "opening_hours": [None, "Mo-Fr 07:00-19:00; Sa 09:00-13:00"],
    "value": [None, 0, -1.234],
}
CAMPAIGN = {
    "noise": "phone",
    "phone": "moving",
    "once_per_visit": True,
    "lead_s": 45,
    "dwell_s": 100 / 3,
    "opening_hours": "Mo-Sa 08:00-20:00",
    "cap_per_day": 2,
    "zone": "Asia/Tokyo",
    "widen_m": -25,
    "fix_cost": 0.0,
    "ask": "timer",
    "ask_every_s": 90,
    "ask_speed_m_per_s": 7,
}


def upload(workspace, random):
    subject, texts = random.choice([("trips", TRIPS), ("fences", SHOPS)])
    workspace.load(Upload.of(subject, (Source("mine.csv", random.choice(texts).encode()),)))


def correct(workspace, random):
    if given := random.choice([workspace.work.trip_upload, workspace.work.fence_upload]):
        choices = ("zone", "Asia/Tokyo"), ("swap_axes", "both"), ("lat_column", "better")
        workspace.load(given.corrected(*random.choice(choices), given.layouts[0].header))


def edit_fence(workspace, random):
    fences = list(workspace.fences)
    if fences:
        rules = {name: random.choice(choices) for name, choices in FENCE_RULES.items()}
        fences[0] = replace(fences[0], message=f"Offer {random.random()}", **rules)
    workspace.set_fences(fences[:3])


def enter_figures(workspace, random):
    figures = BusinessFigures(conversion_value=random.uniform(1, 99), message_cost=random.random())
    figures = replace(figures, fix_cost=random.random(), users=random.randint(1, 10**9))
    workspace.set_stakes(Stakes(figures.payoff, random.choice([None, 0.3]), figures))


ACTIONS = [
    upload,
    upload,
    correct,
    edit_fence,
    enter_figures,
    lambda w, r: w.set_fences([*w.fences, r.choice([circle(r.random(), 0, 80), box(10, 500)])]),
    lambda w, r: w.set_fences(()),
    lambda w, r: w.tune(sigma_m=r.uniform(-20, 200)),
    lambda w, r: w.tune(**dict(r.sample(list(CAMPAIGN.items()), 8))),
    lambda w, r: w.change(day=r.choice([None, date(2024, 6, r.randint(1, 30))])),
    lambda w, r: w.show_day(r.choice(w.dataset.trips).id),
    lambda w, r: w.reseed(r.randrange(99)),
    lambda w, r: w.change(currency=r.choice("€£")),
    lambda w, r: w.use_method(r.choice(ALL_METHODS), cooldown_s=r.choice([None, 60])),
    lambda w, r: w.show_trip(r.choice(w.dataset.trips).id),
    lambda w, r: w.edit(replace(w.project, pin=Stakes.of(w.scenario))),
    lambda w, r: w.set_stakes(w.project.pin or Stakes.of(w.scenario)),
    lambda w, r: w.edit(replace(w.project, false_act_cap=r.randrange(9), fleet=Fleet(repeats=3))),
    lambda w, r: w.use_dataset(r.choice([load_town(), w.work.own_trips or load_town()])),
    lambda w, r: w.open_example(r.choice(gallery())),
    lambda w, r: w.open_scenario(parse_scenario(dump_scenario(r.choice([w.scenario, *gallery()])))),
    lambda w, r: w.open_settings(Settings(lookback_s=r.randrange(600)), r.choice(ALL_METHODS)),
    lambda w, r: w.restore_example(r.choice(gallery())),
    lambda w, r: w.adopt_detour(),
    lambda w, r: w.end_detour(),
]


@pytest.mark.parametrize("seed", range(12))
def test_undo_restores_each_state_and_save_then_open_is_the_identity(seed):
    random, workspace = Random(seed), Workspace()
    history = workspace.history
    states = [contents(history.present)]
    for _ in range(30):
        workspace.in_replay = random.random() < 0.8
        if random.random() < 0.1 and len(states) > 1:
            history.undo()
            states.pop()
            assert contents(history.present) == states[-1]
            continue
        with suppress(InputError):
            random.choice(ACTIONS)(workspace, random)
        if len(history.past) == len(states):
            states.append(contents(history.present))
            assert change_name(history.past[-1], history.present)
        # So an action is one step or, if it is refused or idle, changes nothing.
        assert (len(history.past), contents(history.present)) == (len(states) - 1, states[-1])
        saved = dump_project(workspace.work)
        assert contents(parse_project(saved)) == contents(workspace.work)
    assert len(states) > 10
    for expected in reversed(states):
        assert contents(history.present) == expected
        history.undo()
    assert workspace.is_untouched
    for expected in states:
        assert contents(history.present) == expected
        history.redo()

from dataclasses import replace

import numpy as np
import pytest

from geofence.datasets.examples import another_trip, pick_example
from geofence.decision.methods import PAPER, PASSIVE
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.scoring import Count
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings
from geofence.present.sentences.captions import tell
from geofence.project.gallery import TOO_EARLY, gallery, ready
from geofence.project.gallery_search import search, stories
from tests.builders import box, circle, drive_east, make_trip

EVERY_FIX = Settings(keep_all=True)
STRAIGHT = drive_east(300, step=100)
TURNING = make_trip([(0, 0, 0), (100, 1000, 0), (200, 1000, 1000), (300, 1000, 2000)])
STORIES = stories()


def caption(trip, *fences, methods=(PAPER, PASSIVE)):
    return tell(Scenario(Dataset("", (trip,)), trip.id, fences, EVERY_FIX, methods).replays())


def test_a_caption_names_the_winner_on_either_side():
    # The car enters at 140.5 s, and the forecast's next whole second is 141.
    story = "GP with trend catches Box at 2:21; Passive Wait never acts on it. In all: "
    assert caption(STRAIGHT, box(1405, 1600)) == (
        story + "1 hit for GP with trend; 1 miss for Passive Wait."
    )
    assert caption(STRAIGHT, box(1405, 1600), methods=(PASSIVE, PAPER)) == (
        story + "1 miss for Passive Wait; 1 hit for GP with trend."
    )


@pytest.mark.parametrize(
    ("trip", "fences", "expected"),
    [
        (STRAIGHT, [], "There is no fence yet."),
        (STRAIGHT, [circle(0, 9000, 50)], "This trip sets off no fence"),
        (STRAIGHT, [box(1505, 2100)], "fires Box at 2:31, 49 s sooner than Passive Wait. Both"),
        (STRAIGHT, [box(-50, 50), box(400, 600)], "Both methods have 1 hit and 1 miss."),
        (TURNING, [box(1405, 1600)], "In all: 1 false act for GP with trend; no act for Passive"),
        (TURNING, [circle(1950, 800, 980)], "catches Circle at 3:20; GP with trend acts wrongly"),
    ],
)
def test_captions_of_other_outcomes(trip, fences, expected):
    assert expected in caption(trip, *fences)


@pytest.mark.parametrize("story", STORIES, ids=lambda story: story.file_name)
def test_each_ready_scenario_tells_its_story(story):
    scenario = ready(story.file_name)
    assert scenario.picked and (scenario.title, scenario.fences) == (story.title, story.fences)
    assert story.holds(*scenario.replays())
    assert (scenario in gallery()) == (story.file_name != TOO_EARLY)


def test_the_opening_example_has_the_default_settings():
    assert replace(gallery()[0].settings, seed=0) == Settings()
    assert gallery()[0].methods == (PAPER, PASSIVE)


def test_the_search_finds_the_scenario_that_is_kept():
    assert search(STORIES[4]) == gallery()[4]


def test_trips_without_fences_get_one_that_only_the_forecast_catches():
    example = pick_example(Dataset("", (drive_east(60, id="brief"), drive_east())), Settings())
    forecast, passive = example.replays()
    assert (example.trip_id, example.picked, len(example.fences)) == ("a", True, 1)
    assert (forecast.tally[0, Count.HITS], passive.tally[0, Count.MISSES]) == (1, 1)


def test_real_trips_get_a_telling_example(ann_arbor):
    example = pick_example(Dataset("", tuple(ann_arbor)), Settings())
    assert example.picked and tell(example.replays()).startswith("GP with trend catches")


@pytest.mark.parametrize(
    "trip",
    [
        make_trip([(0, 0, 0)]),
        make_trip([(0, 0, 0), (86_400, 0, 0)]),
        make_trip(np.column_stack([np.arange(86_400), np.zeros((86_400, 2))])),
    ],
    ids=["one point", "two points a day apart", "parked all day"],
)
@pytest.mark.parametrize("settings", [Settings(), EVERY_FIX], ids=["thinned", "every fix"])
def test_a_dull_trip_still_gets_a_fence_and_is_not_called_picked(trip, settings):
    example = pick_example(Dataset("", (trip,)), settings)
    assert len(example.fences) == 1 and not example.picked


def test_a_sets_own_fences_are_kept_even_if_no_trip_passes_them():
    far = (circle(0, 9000, 50),)
    assert pick_example(Dataset("", (STRAIGHT,), far), Settings()).fences == far


def test_another_trip_prefers_one_that_passes_a_fence():
    lanes = {"a": 0, "b": 5000, "c": 0, "d": 5000}
    dataset = Dataset("", tuple(drive_east(id=name, north=north) for name, north in lanes.items()))
    assert [another_trip(dataset, [box(100, 200)], name) for name in "abcd"] == list("ccaa")
    assert [another_trip(dataset, [], name) for name in "abcd"] == list("bcda")
    assert another_trip(Dataset("", (STRAIGHT,)), [], "a") == "a"

from dataclasses import replace

import pytest

from geofence.datasets.dataset import Dataset
from geofence.datasets.gallery import gallery
from geofence.datasets.town import load_town
from geofence.errors import InputError
from geofence.ui.workspace import Workspace
from tests.builders import circle, drive_east

MINE = Dataset("mine", (drive_east(),))
SHOP = (circle(3000, 0, 100),)


@pytest.fixture
def workspace():
    return Workspace(gallery()[0], gallery()[0])


def test_own_fences_survive_a_change_of_trips_and_an_examples_do_not(workspace):
    workspace.use_dataset(MINE)
    assert workspace.fences and not set(workspace.fences) & set(gallery()[0].fences)
    workspace.set_fences(SHOP)
    workspace.use_dataset(load_town())
    assert workspace.fences == SHOP


def test_examples_set_the_users_work_aside_and_give_it_back(workspace):
    workspace.use_dataset(MINE)
    workspace.set_fences(SHOP)
    work = workspace.scenario
    workspace.open(gallery()[1])
    workspace.open(gallery()[2])
    workspace.go_back()
    assert workspace.scenario == work and workspace.own_fences == SHOP


def test_browsing_untouched_examples_sets_nothing_aside(workspace):
    workspace.open(gallery()[1])
    assert not workspace.set_aside


def test_a_drawn_fence_moves_to_other_trips_without_the_towns(workspace):
    workspace.set_fences(workspace.fences + SHOP)
    workspace.use_dataset(MINE)
    assert workspace.fences == SHOP


def test_new_trips_end_a_detour_and_keep_the_fences_from_before_it(workspace):
    workspace.set_fences(SHOP)
    workspace.open(gallery()[1])
    workspace.use_dataset(MINE)
    assert workspace.fences == SHOP and not workspace.set_aside


def test_a_fence_drawn_on_a_detour_is_set_aside_too(workspace):
    workspace.use_dataset(MINE)
    workspace.open(gallery()[1])
    workspace.set_fences(SHOP)
    workspace.open(gallery()[2])
    workspace.go_back()
    assert workspace.fences == SHOP
    workspace.go_back()
    assert workspace.dataset is MINE and not workspace.set_aside


def test_uploaded_fences_are_shown_on_a_trip_that_passes_one(workspace):
    workspace.use_dataset(Dataset("two", (drive_east(north=9e3, id="far"), drive_east(id="near"))))
    workspace.show_trip("far")
    workspace.use_fences(SHOP)
    assert workspace.scenario.trip_id == "near"


def test_removing_all_fences_can_be_undone(workspace):
    workspace.remove_fences()
    assert workspace.fences == ()
    workspace.go_back()
    assert workspace.scenario == gallery()[0]


def test_a_planted_fence_is_not_measured_until_the_user_makes_it_theirs(workspace):
    workspace.use_dataset(MINE)
    [planted] = workspace.fences
    assert workspace.real_fences == ()
    workspace.set_fences([replace(planted, radius_m=77)])
    assert workspace.real_fences == workspace.fences


def test_sparse_trips_turn_thinning_off_until_they_are_replaced(workspace):
    workspace.use_dataset(Dataset("sparse", (drive_east(seconds=3000, step=300),)))
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (True, 0.2)
    workspace.use_dataset(MINE)
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (False, 0.5)


def test_a_refused_setting_changes_nothing(workspace):
    with pytest.raises(InputError):
        workspace.tune(rate_per_min=0)
    assert workspace.unchanged

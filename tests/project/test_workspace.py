from dataclasses import replace

import pytest

from geofence.datasets.town import load_town
from geofence.errors import InputError
from geofence.model.business import BusinessFigures
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings
from geofence.project.gallery import gallery
from geofence.project.saved.link import from_link, to_link
from geofence.project.workspace import Workspace
from tests.builders import circle, drive_east

MINE = Dataset("mine", (drive_east(),))
SHOP, OTHER = (circle(3000, 0, 100),), (circle(5000, 0, 100),)
FIGURES = BusinessFigures(conversion_value=77)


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


def test_new_trips_end_a_detour_and_keep_the_work_from_before_and_during_it(workspace):
    workspace.set_fences(SHOP)
    workspace.change(business=FIGURES)
    workspace.open(gallery()[1])
    workspace.set_fences(workspace.fences + OTHER)
    workspace.use_dataset(MINE)
    assert workspace.fences == SHOP + OTHER and not workspace.set_aside
    assert (workspace.scenario.business, workspace.settings) == (FIGURES, Settings())


def test_a_fence_drawn_on_a_detour_is_set_aside_too(workspace):
    workspace.use_dataset(MINE)
    workspace.open(gallery()[1])
    workspace.set_fences(SHOP)
    workspace.open(gallery()[2])
    workspace.go_back()
    assert workspace.fences == SHOP
    workspace.go_back()
    assert workspace.dataset is MINE
    workspace.go_back()
    assert workspace.fences == SHOP


def test_uploaded_fences_are_shown_on_a_trip_that_passes_one(workspace):
    workspace.use_dataset(Dataset("two", (drive_east(north=9e3, id="far"), drive_east(id="near"))))
    workspace.show_trip("far")
    workspace.use_fences(SHOP)
    assert workspace.scenario.trip_id == "near"


def test_fences_that_an_upload_replaced_come_back_only_on_request(workspace):
    workspace.set_fences(SHOP)
    workspace.use_fences(OTHER)
    workspace.use_dataset(MINE)
    assert workspace.fences == OTHER
    workspace.restore_fences()
    assert workspace.own_fences == OTHER + SHOP and not workspace.removed_fences


def test_figures_survive_a_reload_and_any_number_of_detours(workspace):
    workspace.open(replace(gallery()[0], business=FIGURES), own=True)
    for example in gallery()[1:3]:
        workspace.open(example)
        workspace.tune(seed=5)
        workspace.go_back()
    assert workspace.scenario.business == FIGURES and not workspace.set_aside


def test_a_settings_file_does_not_thin_sparse_trips_again(workspace):
    workspace.use_dataset(Dataset("sparse", (drive_east(seconds=3000, step=300),)))
    workspace.use_settings(Settings(sigma_m=9))
    assert (workspace.settings.keep_all, workspace.settings.sigma_m) == (True, 9)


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


def test_the_seed_that_an_example_was_picked_with_never_reaches_an_average():
    example = gallery()[0]
    workspace, reloaded = Workspace(example, example), Workspace(example, example)
    reloaded.open(from_link(to_link(example)), own=True)
    assert workspace.own_settings == reloaded.own_settings == Settings() != workspace.settings
    workspace.show_trip(example.dataset.trips[0].id)
    reloaded.use_dataset(Dataset("mine", (drive_east(),)))
    assert workspace.own_settings == reloaded.own_settings == Settings()
    chosen = Workspace(example, example)
    chosen.reseed(7)
    assert chosen.own_settings == chosen.settings == Settings(seed=7)

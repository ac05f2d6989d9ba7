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
    assert workspace.scenario == work and workspace.has_own_fences


def test_browsing_untouched_examples_sets_nothing_aside(workspace):
    workspace.open(gallery()[1])
    assert workspace.set_aside is None


def test_sparse_trips_turn_thinning_off_until_they_are_replaced(workspace):
    workspace.use_dataset(Dataset("sparse", (drive_east(seconds=3000, step=300),)))
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (True, 0.2)
    workspace.use_dataset(MINE)
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (False, 0.5)


def test_a_refused_setting_changes_nothing(workspace):
    with pytest.raises(InputError):
        workspace.tune(rate_per_min=0)
    assert workspace.unchanged

import gzip
import json
from dataclasses import replace

import pytest

from geofence.datasets.examples import is_planted
from geofence.datasets.town import load_town
from geofence.decision.methods import KALMAN
from geofence.errors import InputError
from geofence.io import Source, fences_geojson, trips_csv
from geofence.model.business import BusinessFigures
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings
from geofence.present.sentences.work import change_name, replaced_text
from geofence.project.gallery import gallery
from geofence.project.opening import open_or_upload
from geofence.project.project import Project
from geofence.project.saved.link import from_link, to_link
from geofence.project.saved.project import dump_project
from geofence.project.saved.scenario import dump_scenario, parse_scenario
from geofence.project.saved.settings_file import dump_settings
from geofence.project.uploads import Upload
from geofence.project.workspace import Workspace
from tests.builders import circle, drive_east

MINE = Dataset("mine", (drive_east(),))
TWO = Dataset("two", (drive_east(north=9e3, id="far"), drive_east(id="near")))
SPARSE = Dataset("sparse", (drive_east(seconds=3000, step=300),))
SHOP, OTHER = (circle(3000, 0, 100),), (circle(5000, 0, 100),)
FIGURES = BusinessFigures(conversion_value=77)


@pytest.fixture
def workspace():
    return Workspace()


@pytest.fixture
def busy(workspace):
    workspace.use_dataset(MINE)
    workspace.set_fences(SHOP)
    workspace.change(business=FIGURES)
    return workspace


def upload_of(subject, *texts):
    return Upload.of(subject, tuple(Source(f"{n}.csv", t.encode()) for n, t in enumerate(texts)))


def test_own_fences_survive_a_change_of_trips_and_the_towns_do_not(workspace):
    workspace.set_fences(workspace.fences + SHOP)
    workspace.use_dataset(MINE)
    assert workspace.fences == SHOP
    workspace.use_dataset(load_town())
    assert workspace.fences == SHOP and workspace.work.own_trips is MINE


def test_an_example_is_seen_only_in_replay_and_leaves_nothing_behind(workspace):
    workspace.open_example(replace(gallery()[1], settings=Settings(sigma_m=200), title="Lesson"))
    workspace.tune(rate_per_min=4)
    workspace.set_fences(SHOP)
    assert (workspace.settings.sigma_m, workspace.fences) == (200, SHOP)
    workspace.in_replay = False
    assert workspace.scenario == gallery()[0] and workspace.is_untouched
    workspace.tune(lookback_s=60)
    workspace.in_replay = True
    assert workspace.detour is None and workspace.settings.lookback_s == 60


def test_new_trips_go_to_the_users_work_and_end_a_detour(busy):
    busy.open_example(gallery()[1])
    busy.use_dataset(TWO)
    assert busy.detour is None and busy.fences == SHOP
    assert (busy.scenario.business, busy.settings) == (FIGURES, Settings())


def test_an_example_keeps_its_edited_fences_until_it_is_restored(workspace):
    flood = gallery()[1]
    workspace.open_example(flood)
    workspace.set_fences([replace(flood.fences[0], message="Mine")])
    for example in gallery()[2], flood:
        workspace.open_example(example)
    assert workspace.fences[0].message == "Mine" and workspace.work.scenario == gallery()[0]
    workspace.restore_example(flood)
    assert workspace.scenario == flood and workspace.is_untouched


def test_a_link_becomes_the_work_only_where_there_is_none(busy):
    fresh, before = Workspace(), busy.work
    for workspace in fresh, busy:
        workspace.in_replay = False
        workspace.open_scenario(gallery()[2])
        assert workspace.scenario == gallery()[2]
    assert fresh.detour is None and busy.work == before
    busy.adopt_detour()
    assert busy.work.scenario == gallery()[2] and busy.work.own_trips is MINE
    assert "1 earlier fence" in replaced_text(before, busy.work)
    busy.open_scenario(from_link(to_link(busy.scenario)))
    assert busy.detour is None


def test_uploaded_fences_are_shown_on_a_trip_that_passes_one(workspace):
    workspace.use_dataset(TWO)
    workspace.show_trip("far")
    workspace.open_project(workspace.work.with_fences(SHOP))
    assert workspace.scenario.trip_id == "near"


def test_undo_passes_a_misread_list_on_the_way_to_the_earlier_one(busy):
    busy.load(upload_of("fences", "name,lat,lon,radius\nNew,10,50,80\n"))
    busy.load(busy.work.fence_upload.corrected("swap_axes", "fences"))
    busy.set_fences(())
    seen = []
    for _ in range(3):
        assert "fences" in change_name(busy.history.past[-1], busy.history.present)
        busy.history.undo()
        seen.append([(fence.name, round(fence.geometry.y)) for fence in busy.fences])
    assert seen == [[("New", 50)], [("New", 10)], [("Circle", 50)]]


def test_undo_lets_go_of_old_uploads_but_never_the_last(workspace, monkeypatch):
    monkeypatch.setattr("geofence.project.workspace.UNDO_BYTES", 1)
    for dataset in TWO, MINE, SPARSE:
        workspace.use_dataset(dataset)
    assert [state.work.own_trips for state in workspace.history.past] == [MINE]


def test_a_column_is_chosen_only_for_tables_like_its_own_and_can_be_automatic_again(workspace):
    row = "2024-01-31 14:05,50,10"
    both = upload_of("trips", f"time,lat,lon,better\n{row},51\n", f"when,latitude,lng\n{row}\n")
    workspace.load(both)
    header = workspace.work.trip_upload.layouts[0].header
    for choice, expected in ("better", [51, 50]), (None, [50, 50]):
        workspace.load(workspace.work.trip_upload.corrected("lat_column", choice, header))
        assert [trip.lat[0] for trip in workspace.dataset.trips] == expected


def test_a_planted_fence_is_known_by_its_id_until_it_is_moved(workspace):
    workspace.use_dataset(MINE)
    [planted] = workspace.fences
    namesake = replace(SHOP[0], name=planted.name, message=planted.message)
    workspace.set_fences([replace(planted, name="Ours", message="Hello"), namesake])
    reopened = Project(parse_scenario(dump_scenario(workspace.scenario)))
    assert workspace.project.real_fences == reopened.real_fences == (namesake,)
    workspace.set_fences([replace(planted, radius_m=77)])
    reopened = Project(parse_scenario(dump_scenario(workspace.scenario)))
    assert workspace.project.real_fences == reopened.real_fences == workspace.fences


def test_the_words_on_a_planted_fence_move_to_the_next_one(workspace):
    workspace.use_dataset(MINE)
    workspace.set_fences([replace(workspace.fences[0], message="Hello")])
    workspace.use_dataset(TWO)
    assert [(is_planted(f), f.message) for f in workspace.fences] == [(True, "Hello")]


def test_a_file_from_before_ids_still_knows_its_planted_fence(workspace):
    workspace.use_dataset(MINE)
    document = json.loads(dump_scenario(workspace.scenario))
    del document["fences"]["features"][0]["id"]
    assert is_planted(parse_scenario(json.dumps(document)).fences[0])


def test_ids_are_distinct_and_outlast_edits(workspace):
    workspace.set_fences(SHOP * 3)
    first, second, third = workspace.fences
    workspace.set_fences([replace(third, name="Renamed", radius_m=5), first, first])
    ids = [fence.id for fence in workspace.fences]
    assert ids[:2] == [third.id, first.id] and len({*ids, second.id}) == 4


def test_a_settings_file_keeps_its_rate_and_does_not_thin_sparse_trips(workspace):
    workspace.use_dataset(SPARSE)
    workspace.open_settings(Settings(rate_per_min=3), KALMAN)
    assert workspace.settings == Settings(rate_per_min=3, keep_all=True)


def test_sparse_trips_turn_thinning_off_until_they_are_replaced(workspace):
    workspace.use_dataset(SPARSE)
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (True, 0.2)
    workspace.use_dataset(MINE)
    assert (workspace.settings.keep_all, workspace.settings.rate_per_min) == (False, 0.5)


def test_a_refused_setting_changes_nothing(workspace):
    with pytest.raises(InputError):
        workspace.tune(rate_per_min=0)
    assert workspace.is_untouched and not workspace.history.past


def test_the_seed_that_an_example_was_picked_with_never_reaches_an_average():
    opening, reloaded = Project(gallery()[0]), Project(from_link(to_link(gallery()[0])))
    assert opening.own_settings == reloaded.own_settings == Settings() != opening.scenario.settings
    assert opening.with_trip("drive-001").own_settings == Settings()
    assert reloaded.with_trips(MINE).own_settings == Settings()
    assert opening.changed(settings=Settings(seed=7)).own_settings == Settings(seed=7)


def test_a_scenario_file_says_when_it_holds_only_some_of_the_trips():
    for dataset, label in (MINE, "mine"), (TWO, "Part of two"):
        scenario = Project(gallery()[0]).with_trips(dataset).scenario
        for _ in range(2):
            scenario = parse_scenario(dump_scenario(scenario))
            assert scenario.dataset.label == label


RESAVED = {
    "as it is": str.encode,
    "UTF-16": lambda text: text.encode("utf-16"),
    "sorted, with a mark": lambda t: json.dumps(json.loads(t), sort_keys=True).encode("utf-8-sig"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("box", ["trips", "fences"])
@pytest.mark.parametrize("resave", RESAVED.values(), ids=RESAVED)
def test_every_saved_file_is_recognised_in_every_box(busy, box, resave):
    def dropped(text):
        workspace = Workspace()
        found = open_or_upload(workspace, box, (Source("any.name", resave(text)),))
        if isinstance(found, Upload):
            workspace.load(found)
        return workspace

    assert dropped(dump_project(busy.work)).scenario.business == FIGURES
    assert dropped(dump_scenario(gallery()[2])).scenario == gallery()[2]
    assert dropped(dump_settings(Settings(sigma_m=9), KALMAN)).settings.sigma_m == 9
    assert dropped(json.dumps(fences_geojson(OTHER))).fences == OTHER


def test_our_clean_csv_is_trips_in_any_box(workspace):
    source = Source("trips.csv", trips_csv(TWO.trips).encode())
    assert open_or_upload(workspace, "fences", (source,)).subject == "trips"


def test_a_saved_file_among_others_is_named_for_what_it_is(busy):
    before = busy.work
    with pytest.raises(InputError, match=r"1\.csv: This is a Geofence Lab project file"):
        busy.load(upload_of("trips", trips_csv(TWO.trips), dump_project(busy.work)))
    assert busy.work == before


def test_taking_over_a_scenario_of_ones_own_trips_keeps_them_all(workspace):
    workspace.use_dataset(TWO)
    saved = parse_scenario(dump_scenario(replace(workspace.scenario, currency="€")))
    workspace.open_scenario(saved)
    workspace.adopt_detour()
    assert workspace.dataset is workspace.work.own_trips is TWO
    assert workspace.scenario.currency == "€"

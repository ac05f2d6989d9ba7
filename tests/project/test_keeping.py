from dataclasses import replace

import pytest

from geofence.io import Source, trips_csv
from geofence.project.keeping import LEFT_OUT, Keeper, slot_for
from geofence.project.saved.project import size_bytes
from geofence.project.uploads import Upload
from geofence.project.workspace import Workspace
from tests.builders import circle, drive_east
from tests.project.contents import contents


@pytest.fixture
def work():
    workspace = Workspace()
    workspace.load(Upload.of("trips", (Source("a.csv", trips_csv([drive_east(step=1)]).encode()),)))
    workspace.set_fences([circle(3000, 0, 100)])
    workspace.change(currency="€")
    return workspace.work


def sent(keeper, project):
    return keeper.message(project, is_untouched=False).get("entries")


def keeper():
    return Keeper("slot", is_waiting=False)


def brought_back(entries):
    return keeper().take({"id": "1", "entries": entries}, Workspace().work)


def test_nothing_is_stored_for_someone_who_only_looks():
    assert "stamps" not in keeper().message(Workspace().work, is_untouched=True)


def test_only_what_changed_is_sent_again(work):
    first = keeper()
    whole = sent(first, work)
    assert sent(first, work) == {}
    assert list(sent(first, work.changed(currency="£"))) == ["currency"]
    first.resend()
    assert sent(first, work) == whole

    second = keeper()
    again = second.take({"id": "1", "entries": whole}, work)
    assert contents(again) == contents(work) and sent(second, again) == {}


def test_the_files_go_first_then_the_trips_and_then_nothing_is_written(work, monkeypatch):
    own, entries, found = keeper(), sent(keeper(), work), []
    for _ in range(3):
        monkeypatch.setattr("geofence.project.keeping.MOST_BYTES", size_bytes(entries) - 1)
        own.resend()
        entries = sent(own, work)
        found.append((own.left_out, entries))
    assert [left_out for left_out, _ in found] == ["", "trips", "everything"]
    without_files, without_trips = (brought_back(entries) for _, entries in found[:2])
    expected = replace(work, trip_upload=replace(work.trip_upload, sources=()))
    assert contents(without_files) == contents(expected)
    assert LEFT_OUT in found[1][1] and without_trips.own_trips is None
    assert (without_trips.own_fences, without_trips.scenario.currency) == (work.own_fences, "€")
    assert found[2][1] is None


def test_work_on_a_servers_own_files_has_a_slot_of_its_own(work):
    same = brought_back(sent(keeper(), work))
    assert slot_for(work) == slot_for(same)
    assert len({slot_for(None), slot_for(work), slot_for(work.changed(currency="£"))}) == 3


def test_another_tab_cannot_take_away_trips_that_are_too_large_to_keep(work, monkeypatch):
    monkeypatch.setattr("geofence.project.keeping.MOST_BYTES", 3000)
    first, second = keeper(), keeper()
    stored = sent(first, work)
    there = second.take({"id": "1", "entries": stored}, Workspace().work)
    assert second.lacks_trips and sent(second, there) == {}
    stored |= sent(second, there.changed(currency="£"))
    here = first.take({"id": "2", "entries": stored}, work)
    assert here.scenario.dataset is work.own_trips and here.scenario.currency == "£"

import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geofence.errors import InputError
from geofence.io.document import pack
from geofence.project.saved.project import dump_project, parse_project
from tests.saved.editing import paths, with_value

KEPT = (Path(__file__).with_name("kept") / "project-v1.json").read_text()


def test_project_version_1():
    project = parse_project(KEPT)
    shown, upload = project.scenario, project.trip_upload
    assert [(t.id, t.user, len(t)) for t in shown.dataset.trips] == [("a", "u", 7), ("b", None, 7)]
    assert shown.trip.time_s[0] == 1_706_709_900 - 9 * 3600 and upload.options.zone == "Asia/Tokyo"
    assert [(fence.name, fence.radius_m) for fence in shown.fences] == [("Café", 150)]
    assert (shown.currency, shown.business.conversion_value) == ("€", 80)
    assert (project.pin.business.conversion_value, project.pin.threshold) == (40, 0.3)
    assert (project.false_act_cap, project.fleet.repeats) == (50, 3)
    assert dict(project.edited_examples)["A flood warning"][0].message == "Mine"
    assert upload.read()[1].trips[0].lat.tolist() == shown.trip.lat.tolist() == [50.0001] * 7


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 99, "newer Geofence Lab"),
        (["own_trips", "lengths", 0], 8, "fixes are missing"),
        (["own_trips", "lengths", 0], 10**9, "Too many fixes"),
        (["own_trips", "fixes"], pack(bytes(10**7)), "cut short or has been changed"),
        (["own_trips", "ids", 1], "a", "same id"),
        (["trip_upload", "columns", 0, "option"], "zone", "not a choice of column"),
    ],
    ids=range(6),
)
def test_damage_is_named(path, value, message):
    with pytest.raises(InputError, match=message):
        parse_project(with_value(KEPT, path, value))


@settings(max_examples=400)
@given(
    st.sampled_from(paths(json.loads(KEPT))),
    st.sampled_from([None, True, -1, 0, 2.5, 10**400, float("nan"), "", "x", [], [[1]], {}]),
)
def test_any_wrong_value_is_refused_or_works(path, value):
    with suppress(InputError):
        project = parse_project(with_value(KEPT, path, value))
        assert parse_project(dump_project(project)).scenario.settings == project.scenario.settings
        assert project.trip_upload.read()[1].trips

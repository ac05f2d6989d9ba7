import json
import re
from pathlib import Path

import pytest

from geofence import Dispatcher, Settings, read_fences, read_settings
from geofence.decision.methods import KALMAN
from geofence.project.saved.settings_file import dump_settings
from tests.needs import ROOT

CAFE = {
    "type": "Feature",
    "geometry": {"type": "Point", "coordinates": [10.02, 50.0]},
    "properties": {"name": "Cafe", "radius": 300},
}


@pytest.mark.parametrize("settings", [Settings(), Settings(once_per_visit=True, cap_per_day=1)])
def test_the_example_goes_from_a_settings_file_to_an_act(settings, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("settings.json").write_text(dump_settings(settings, KALMAN))
    Path("shops.geojson").write_text(json.dumps(CAFE))
    manual = (ROOT / "docs" / "live.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names := {})

    [second] = re.findall(r"phone-1: Cafe at (\d+) s", capsys.readouterr().out)
    assert 125 <= int(second) <= 175  # At 12 m/s, the phone is inside then.
    later = Dispatcher(read_fences("shops.geojson"), *read_settings("settings.json"))
    later.restore("state.json")
    assert later.update("phone-1", names["start"] + 180, 10.023, 50.0) == []
    assert len(later.update("phone-2", names["start"] + 180, 10.02, 50.0)) == 1

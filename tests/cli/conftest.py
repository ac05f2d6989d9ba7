import json

import pytest

from geofence.cli import main
from geofence.io import fences_geojson, trips_csv
from tests.builders import box, drive_east


class Outcome:
    def __init__(self, code, captured):
        self.code, self.out, self.err = code, captured.out, captured.err

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def geofence(capsys, tmp_path, monkeypatch):
    """Runs the command in a folder with six drives east at 10 m/s, and a shop 3 km along."""
    monkeypatch.chdir(tmp_path)
    trips = [drive_east(north=5.0 * n, id=f"t{n}", user=f"u{n % 3}") for n in range(6)]
    (tmp_path / "trips.csv").write_text(trips_csv(trips))
    fences = fences_geojson([box(3005, 3105, name="Shop")])
    (tmp_path / "fences.geojson").write_text(json.dumps(fences))
    return lambda line: Outcome(main(line.split()), capsys.readouterr())

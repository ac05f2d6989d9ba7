import json
import os
import subprocess
import sys

import pytest

from geofence.cli import main
from geofence.io import fences_geojson, trips_csv
from tests.builders import box, drive_east
from tests.needs import ROOT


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


@pytest.fixture
def start(geofence):
    """Starts the command there as a process, with a shell's redirections if the line has any."""
    started = []
    variables = os.environ | {"PYTHONPATH": str(ROOT), "GEOFENCE_TILES": "off"}
    variables.pop("PYTHONUNBUFFERED", None)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

    def start(line):
        command = ["sh", "-c", f'exec "$0" -m geofence {line}', sys.executable]
        started.append(subprocess.Popen(command, env=variables, **pipes))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()

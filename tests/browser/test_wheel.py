import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from geofence.io import trips_csv
from tests.browser.driving import free_port, running, visit
from tests.builders import drive_east
from tests.needs import ROOT


def test_the_app_runs_from_a_wheel_outside_the_checkout(page, tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "mine.csv").write_text(trips_csv([drive_east()]))
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    where = [sys.executable, "-c", "from geofence.paths import DATA; print(DATA)"]
    assert "dashboard" in subprocess.check_output(where, cwd=tmp_path, env=environment, text=True)
    residents = [sys.executable, "-m", "geofence", "convert", "residents"]
    assert b"resident-40" in subprocess.check_output(residents, cwd=tmp_path, env=environment)

    port = free_port()
    command = [sys.executable, "-m", "geofence", "app", "mine.csv", "--no-browser"]
    with running([*command, f"--port={port}"], port, tmp_path, environment) as url:
        visit(page, url)
        expect(page.get_by_text("mine.csv · 1 trip")).to_be_visible()
        expect(page.locator("canvas").first).to_be_visible()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)  # So its config was found.
        page.goto("about:blank")  # Or the page would complain when its server stops.

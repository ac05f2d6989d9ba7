"""Starts the dashboard and drives it in headless Chromium. Benchmarks use this too.

with serve() as url, chromium() as browser, watched(browser) as page:
    visit(page, url)
    with rerun(page):
        page.get_by_text("Alert zone").click()
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from geofence.io import fences_geojson, trips_csv
from tests.needs import ROOT, missing

PATIENCE_S = 120
LOOPBACK = "127.0.0.1"
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")

IS_DRAWN = """() => document.querySelector('[data-test-script-state="notRunning"]')
  && (document.documentElement.dataset.keeping === "done"
      || !document.querySelector(".st-key-bridge"))
  && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"], .st-key-opening')"""
HOLD_RUNS = """() => {
  const { send } = WebSocket.prototype;
  window.held = [];
  window.stopHolding = () => void (WebSocket.prototype.send = send);
  WebSocket.prototype.send = function (message) {
    const deliver = send.bind(this, message.slice());
    if (message[0] >> 3 === RERUN_FIELD) held.push(deliver);
    else deliver();
  };
}""".replace("RERUN_FIELD", str(BackMsg.RERUN_SCRIPT_FIELD_NUMBER))


class Runs:
    """Follows the script's runs on Streamlit's socket. The page itself may skip a quick one."""

    def __init__(self, page):
        self.finished, self.state = 0, "asked"
        page.on("websocket", self._follow)

    def _follow(self, connection):
        connection.on("framesent", self._sent)
        connection.on("framereceived", self._received)

    def _sent(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self.state = "asked"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.state = "running"
        elif message.HasField("script_finished") and self.state == "running":
            cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if not cut_short:
                self.finished, self.state = self.finished + 1, "idle"


def free_port():
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


def serve(script="app.py", *, environment=None, folder=ROOT, port=None):
    """Runs a Streamlit script on a free loopback port, and gives its address."""
    port = port or free_port()
    command = [sys.executable, "-m", "streamlit", "run", str(script), f"--server.port={port}"]
    command += [f"--server.address={LOOPBACK}", "--server.headless=true"]
    command += ["--browser.gatherUsageStats=false", "--server.fileWatcherType=none"]
    return running(command, port, folder, environment)


def serve_own(trips, fences, folder):
    """Runs `geofence app` on these, as a user's own files in `folder`, and gives its address."""
    trips_path, fences_path, port = folder / "trips.csv", folder / "fences.geojson", free_port()
    trips_path.write_text(trips_csv(trips))
    fences_path.write_text(json.dumps(fences_geojson(fences)))
    command = [sys.executable, "-m", "geofence", "app", str(trips_path), f"--fences={fences_path}"]
    return running([*command, f"--port={port}", "--no-browser"], port, ROOT)


@contextmanager
def running(command, port, folder, environment=None):
    """Runs a command that serves the dashboard on a loopback port, and gives its address."""
    # No map tiles unless a test serves its own.
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1", "GEOFENCE_TILES": "off"}
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(
            command, cwd=folder, env=variables | (environment or {}), stdout=log, stderr=log
        )
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not _is_healthy(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start:\n{log.read().decode()}")
                time.sleep(0.1)
            yield f"http://{LOOPBACK}:{port}"
        finally:
            server.kill()
            server.wait()


def _is_healthy(port):
    connection = HTTPConnection(LOOPBACK, port, timeout=5)
    try:
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


@contextmanager
def chromium(*flags):
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        missing("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=list(flags))
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def watched(browser, *, width=1440, height=900, dark=False, touch=False):
    """A page in a session of its own that cannot reach beyond this machine.

    `page.errors` collects console errors, script errors and attempts to reach outside. Streamlit's
    exceptions join them on leaving.
    """
    context = browser.new_context(
        viewport={"width": width, "height": height},
        color_scheme="dark" if dark else "light",
        has_touch=touch,
        is_mobile=touch,
    )
    context.set_default_timeout(PATIENCE_S * 1000)
    page = context.new_page()
    page.errors = errors = []
    page.runs = Runs(page)

    def refuse(route):
        errors.append(f"Outside request: {route.request.url}")
        route.abort()

    def note(message):
        # On a deep link, Streamlit first asks for its own endpoints under the page's path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            errors.append(f"{message.text} ({message.location['url']})")

    context.route(_is_outside, refuse)
    page.on("console", note)
    page.on("pageerror", lambda error: errors.append(error.stack or error.message))
    try:
        yield page
        errors += page.get_by_test_id("stException").all_inner_texts()
    finally:
        context.close()


def _is_outside(url):
    parts = urlsplit(url)
    return parts.scheme in ("http", "https") and parts.hostname != LOOPBACK


def visit(page, url):
    runs = page.runs.finished
    page.goto(url)
    settle(page, runs)


def settle(page, runs=0):
    """Waits until Streamlit has finished more than `runs` runs, and is idle.

    Straight after a click the run may not have begun, so wrap clicks in `rerun` instead.
    """
    deadline = time.monotonic() + PATIENCE_S
    while True:
        page.wait_for_function(IS_DRAWN, polling=50)
        if page.runs.finished > runs and page.runs.state == "idle":
            break
        assert time.monotonic() < deadline, f"The script's run is still {page.runs.state}."
        page.wait_for_timeout(25)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    page.wait_for_function(IS_DRAWN, polling=50)
    page.errors += page.get_by_test_id("stException").all_inner_texts()


@contextmanager
def rerun(page):
    """Waits for the run that the enclosed action causes."""
    settle(page)
    runs = page.runs.finished
    yield
    settle(page, runs)


@contextmanager
def slow_line(page, messages):
    """The enclosed actions all leave the browser before Python has answered the first."""
    page.evaluate(HOLD_RUNS)
    yield
    page.wait_for_function(f"held.length === {messages}")
    page.evaluate("stopHolding()")
    for _ in range(messages):
        with rerun(page):
            page.evaluate("held.shift()()")


def choose(page, label, option):
    """From a select box."""
    page.get_by_role("combobox", name=label).click()
    with rerun(page):
        page.get_by_role("option", name=option).click()


def open_view(page, name):
    with rerun(page):
        page.get_by_role("radio", name=name).click()


def type_over(field, text, delay_ms=0):
    """Replaces a field's text key by key, and sees it arrive."""
    field.press("Control+a")
    field.press_sequentially(text, delay=delay_ms)
    expect(field).to_have_value(text)


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    return download.value.path()

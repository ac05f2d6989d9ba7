"""Work lasts in the browser that made it, and nowhere else."""

import json
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from geofence.io import trips_csv
from geofence.project.gallery import gallery
from geofence.project.saved.link import to_link
from geofence.project.saved.project import parse_project
from tests.browser.driving import (
    Runs,
    choose,
    free_port,
    open_view,
    rerun,
    running,
    serve,
    settle,
    visit,
    watched,
)
from tests.browser.playing import download, go_to, menu, press, upload
from tests.builders import drive_east
from tests.project.contents import contents

TRIPS = trips_csv([drive_east(id=f"secret-{n}", step=10) for n in range(3)])
SHOPS = "name,lat,lon\nSecret shop,50,10.02\n"
STORED = """async () => {
  const done = (request) => new Promise((ok) => (request.onsuccess = () => ok(request.result)));
  const database = await done(indexedDB.open("geofence-lab"));
  const all = await done(database.transaction("entries").objectStore("entries").getAll());
  database.close();
  return JSON.stringify(all);
}"""
NEWER = '"entries", "readwrite").objectStore("entries").put("99", ["project", "version"])'


def conversion(page):
    return page.get_by_label("Value of a conversion").and_(page.locator("input"))


def enter(page, value):
    conversion(page).fill(value)
    with rerun(page):
        page.keyboard.press("Enter")


def do_work(page, url):
    """Trips, shops with a correction, figures and a pin. It ends on Tune payoffs."""
    visit(page, f"{url}/Data")
    upload(page, "trips", "log.csv", TRIPS)
    upload(page, "fences", "shops.csv", SHOPS)
    with rerun(page):
        press(page, "250 m")
    go_to(page, "Tune payoffs")
    enter(page, "40")
    open_view(page, "Payoffs")
    choose(page, "Question", "Compare")
    with rerun(page):
        press(page, "Pin these payoffs")
    enter(page, "55")


def saved(page, folder):
    return parse_project(download(page, "Project", "Save the project", folder).read_bytes())


def other_tab(page):
    tab = page.context.new_page()
    tab.errors, tab.runs = page.errors, Runs(tab)
    return tab


def loaded(page):
    return expect(page.locator(".st-key-loaded"))


def test_work_outlasts_a_reload_a_closed_tab_and_a_restart(browser, tmp_path):
    port = free_port()
    with watched(browser) as page:
        with serve(port=port) as url:
            do_work(page, url)
            work = saved(page, tmp_path)
            assert (len(work.own_trips.trips), work.scenario.fences[0].radius_m) == (3, 250)
            assert (work.scenario.business.conversion_value, work.pin.payoff.beta) == (55, 1.95)
            with rerun(page):
                page.reload()
            expect(conversion(page)).to_have_value("55")
            assert contents(saved(page, tmp_path)) == contents(work)
            page.goto("about:blank")
            tab = other_tab(page)
            visit(tab, f"{url}/Tune_payoffs")
            assert contents(saved(tab, tmp_path)) == contents(work)
            runs = tab.runs.finished
        with serve(port=port):
            settle(tab, runs)  # The open tab finds the new server by itself.
            assert contents(saved(tab, tmp_path)) == contents(work)
            enter(tab, "66")
            page.context.clear_cookies()  # The cookie is only a hint.
            visit(tab, f"{url}/Tune_payoffs")
            expect(conversion(tab)).to_have_value("66")
            tab.close()
    assert page.errors == []


def test_a_second_visitor_gets_none_of_it_and_forgetting_is_whole(page, browser, server, tmp_path):
    do_work(page, server)
    assert "?" not in page.url and "Secret shop" in page.evaluate(STORED)
    with watched(browser) as other:
        other.context.add_cookies(page.context.cookies())  # As a careless proxy might.
        visit(other, page.url)
        loaded(other).to_contain_text("Simulated town")
        assert saved(other, tmp_path).scenario == gallery()[0] and other.evaluate(STORED) == "[]"

    tab = other_tab(page)
    visit(tab, f"{server}/Data")
    with menu(page, "Project", closes=True) as body:
        body.get_by_text("Forget my data").click()
        with rerun(page):
            press(page, "Forget it all")
    loaded(page).to_contain_text("Simulated town")
    expect(page.locator(".st-key-undo button").first).to_be_disabled()
    with rerun(tab):
        tab.evaluate("dispatchEvent(new Event('focus'))")
    loaded(tab).to_contain_text("Simulated town")
    assert [type(item) for item in json.loads(page.evaluate(STORED))] == [int]
    with rerun(page):
        page.reload()
    expect(conversion(page)).to_have_value("21")


def test_a_link_or_an_older_tab_never_overwrites_the_work(page, server):
    older = other_tab(page)
    visit(older, f"{server}/Tune_payoffs")
    do_work(page, server)
    conversion(older).fill("7")
    older.keyboard.press("Enter")
    loaded(older).to_contain_text("log.csv")
    older.close()

    visit(page, f"{server}/Tune_payoffs?scenario={to_link(gallery()[1])}")
    enter(page, "9")
    loaded(page).to_contain_text("Simulated town")
    with rerun(page):
        page.reload()
    expect(conversion(page)).to_have_value("9")
    with rerun(page):
        press(page, "Back to my work")
    loaded(page).to_contain_text("log.csv")
    expect(conversion(page)).to_have_value("55")


def test_the_project_file_opens_on_any_page_and_from_the_command(page, browser, server, tmp_path):
    do_work(page, server)
    path = download(page, "Project", "Save the project", tmp_path)
    expected = contents(parse_project(path.read_bytes()))
    with watched(browser) as other:
        visit(other, f"{server}/Learn")
        with menu(other, "Project", closes=True) as body, rerun(other):
            body.locator("input[type=file]").set_input_files(path)
        assert contents(saved(other, tmp_path / "again")) == expected

    port = free_port()
    command = [sys.executable, "-m", "geofence", "app", path, "--no-browser", f"--port={port}"]
    with running(command, port, tmp_path) as url, watched(browser) as other:
        visit(other, f"{url}/Data")
        assert contents(saved(other, tmp_path / "again")) == expected


def test_trips_too_large_to_keep_are_named_and_the_rest_is_kept(page, server):
    random, count = np.random.default_rng(0), 1_500_000
    noise = {name: 50 + 1e-4 * random.random(count) for name in ("lat", "lon", "accuracy")}
    table = pd.DataFrame(
        {"trip": np.arange(count) // 500, "time": 1.7e9 + np.arange(count), **noise}
    )
    visit(page, f"{server}/Data")
    upload(page, "fences", "shops.csv", "name,lat,lon,radius\nKept,50,50,100\n")
    upload(page, "trips", "large.parquet", table.to_parquet())
    expect(page.get_by_text("Your trips are too large to keep")).to_be_visible()
    with rerun(page):
        page.reload()
    expect(page.get_by_text("Your trips were too large to keep")).to_be_visible()
    assert "Kept" in page.evaluate(STORED)


def test_a_browser_that_stores_nothing_says_so(page, server):
    page.add_init_script("indexedDB.open = () => { throw new Error('Blocked'); };")
    visit(page, f"{server}/Data?scenario={to_link(replace(gallery()[0], currency='€'))}")
    expect(page.get_by_text("This browser will not store your project")).to_be_visible()


def test_a_project_from_a_newer_version_is_left_alone(page, server):
    visit(page, f"{server}/Data")
    upload(page, "trips", "log.csv", TRIPS)
    page.evaluate(STORED.replace('"entries").objectStore("entries").getAll()', NEWER))
    before = page.evaluate(STORED)
    with rerun(page):
        page.reload()
    expect(page.get_by_text("from a newer Geofence Lab")).to_be_visible()
    upload(page, "fences", "shops.csv", "name,lat,lon,radius\nNew,50,50,100\n")
    assert page.evaluate(STORED) == before


def test_an_old_address_of_ones_own_work_is_not_a_link(page, server):
    visit(page, f"{server}/Tune_payoffs")
    enter(page, "40")
    tab = other_tab(page)
    visit(tab, f"{server}/Tune_payoffs")
    enter(tab, "55")
    with rerun(page):
        page.reload()
    expect(conversion(page)).to_have_value("55")
    expect(page.locator(".st-key-detour")).to_have_count(0)

    page.goto("about:blank")
    with menu(tab, "Project", closes=True) as body:
        body.get_by_text("Forget my data").click()
        with rerun(tab):
            press(tab, "Forget it all")
    runs = page.runs.finished
    page.go_back()
    page.wait_for_url(f"{server}/Tune_payoffs")
    settle(page, runs)
    expect(conversion(page)).to_have_value("21")
    assert "business" not in page.evaluate(STORED)

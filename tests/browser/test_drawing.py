import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from geofence.io import fences_geojson
from geofence.project.gallery import gallery
from tests.browser import playing
from tests.browser.playing import change, drag, edit, linked, open_replay, pane, pixel, press, spot

HOSTILE = '<img src=x onerror="window.ran=1"></script>**b** $x$ :red[y]'


@pytest.fixture
def blank(server, page):
    open_replay(page, server, replace(gallery()[0], fences=()))
    return page


def assert_corners(page, fence, pixels):
    corners = [pixel(page, *corner) for corner in shapely.get_coordinates(fence.geometry)[:-1]]
    assert len(corners) == len(pixels)
    for wanted in pixels:
        assert np.hypot(*(corners - wanted).T).min() < 2


def test_shapes_land_under_the_mouse_and_a_reload_keeps_them(blank):
    page = blank
    expect(page.locator(".sentence").first).to_contain_text("There is no fence yet")
    triangle = [spot(page, -200, -60), spot(page, -120, -50), spot(page, -150, 40)]
    press(page, "Polygon")
    with edit(page):
        for corner in [*triangle, triangle[0]]:
            page.mouse.click(*corner)
    press(page, "Rectangle")
    with edit(page):
        drag(page, spot(page, -60, -40), spot(page, 30, 50))
    press(page, "Circle")
    page.mouse.move(*spot(page, 140, 0))
    page.mouse.down()
    page.mouse.move(*spot(page, 190, 0))
    radius = pane(page).locator(".radius")
    expect(radius).to_contain_text("radius")
    with edit(page):
        page.mouse.up()

    polygon, rectangle, circle = fences = linked(page).fences
    assert_corners(page, polygon, triangle)
    assert_corners(page, rectangle, [spot(page, x, y) for x in (-60, 30) for y in (-40, 50)])
    assert pixel(page, *circle.geometry.coords[0]) == pytest.approx(spot(page, 140, 0), abs=2)
    expect(page.get_by_label("Radius in metres")).to_have_value(f"{circle.radius_m:g}")

    with change(page):
        page.reload()
    names = page.get_by_label("The fence to explain").locator("option")
    expect(names).to_have_text(["Follow the action", "Fence 1", "Fence 2", "Fence 3"])
    assert linked(page).fences == fences


def test_move_reshape_rename_delete_and_undo(blank):
    page = blank
    press(page, "Rectangle")
    with edit(page):
        drag(page, spot(page, -50, -50), spot(page, 50, 50))
    with edit(page):
        drag(page, spot(page), spot(page, 30, 20))
    with edit(page):
        drag(page, spot(page, 80, 70), spot(page, 120, 90))
    [fence] = linked(page).fences
    assert_corners(page, fence, [spot(page, x, y) for x in (-20, 120) for y in (-30, 90)])

    page.get_by_label("Fence name").fill("Bakery")
    with edit(page):
        page.keyboard.press("Enter")
    expect(pane(page, 1).locator(".label")).to_have_text("Bakery")
    with edit(page):
        press(page, "Delete the fence")
    assert linked(page).fences == ()
    for wanted in (replace(fence, name="Bakery"), fence):
        with edit(page):
            page.keyboard.press("Control+z")
        assert linked(page).fences == (wanted,)


def test_a_polygon_with_no_area_is_refused_and_nothing_is_lost(server, page):
    open_replay(page, server)
    press(page, "Rectangle")
    drag(page, spot(page, -200, 100), spot(page, -100, 100))
    expect(page.get_by_test_id("stAlert")).to_contain_text("no area")
    names = page.get_by_label("The fence to explain").locator("option")
    expect(names).to_have_count(1 + len(gallery()[0].fences))
    assert linked(page).fences == gallery()[0].fences


def test_imported_names_stay_text_and_export_unchanged(server, page, tmp_path):
    fence = replace(gallery()[0].fences[0], name=HOSTILE, message=HOSTILE)
    (path := tmp_path / "mine.geojson").write_text(json.dumps(fences_geojson([fence])))
    open_replay(page, server)
    with playing.menu(page, "Fences") as body, change(page):
        body.locator("input[type=file]").set_input_files(path)
    for part in (".label", ".sentence", ".telling", ".chart .title"):
        expect(page.locator(part).first).to_contain_text(HOSTILE)
    assert playing.exported_fences(page, tmp_path) == [fence]

    exported = playing.download(page, "Share", "Export as a web page", tmp_path)
    assert page.evaluate("window.ran") is None
    page.goto(exported.as_uri())
    expect(page.locator(".notice p")).to_have_text(HOSTILE)
    assert page.evaluate("window.ran") is None

"""Drives the player as a user does, and reads back what it shows."""

from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from geofence.saved.link import from_link
from tests.browser.driving import rerun


def player(page):
    return page.locator(".geofence-player")


def drawn(page):
    """Waits until the player has drawn all that it has been sent."""
    expect(player(page)).to_have_attribute("aria-busy", "false")


@contextmanager
def change(page):
    """Waits until the player shows what Python made of the enclosed action."""
    with rerun(page):
        yield
    drawn(page)


def press(page, label):
    page.get_by_role("button", name=label).filter(visible=True).click()


def upload_trips(page, path):
    press(page, "Trips")
    uploader = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    with change(page):
        uploader.set_input_files(path)
    expect(page.get_by_text(f"{path.name} · ")).to_be_attached()
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)


def linked(page):
    """The scenario in the address bar."""
    return from_link(parse_qs(urlsplit(page.evaluate("location.href")).query)["scenario"][0])


def hold_slider(page, label, share):
    """Drags a slider to a share of its length, and keeps the button down."""
    slider = page.get_by_test_id("stSlider").filter(has_text=label)
    track = slider.get_by_role("group").bounding_box()
    thumb = slider.get_by_test_id("stSliderThumbValue").locator("..").bounding_box()
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y)

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from geofence.present.campaign_report import report_html
from tests.report.answers import MARKUP, answer_for, many_shops


@pytest.fixture
def report(page):
    shops = tuple(replace(shop, name=MARKUP + shop.name) for shop in many_shops(40))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_content(report_html(answer_for(6, shops), "CHF"))
    yield page
    assert requests == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_on_a_few_pages(report, paper):
    assert len(re.findall(rb"/Type /Page\b", report.pdf(format=paper))) in (2, 3)


@pytest.mark.parametrize("width", [360, 768, 1440])
def test_it_fits_the_screen_and_lists_every_shop_on_request(report, width):
    report.set_viewport_size({"width": width, "height": 800})
    report.get_by_text("Show all 40 shops").click()
    expect(report.locator("details").get_by_text(MARKUP).locator("visible=true")).to_have_count(40)
    assert report.evaluate("document.documentElement.scrollWidth") <= width

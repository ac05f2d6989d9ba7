import csv
import re

from playwright.sync_api import expect

from tests.browser.driving import rerun, settle, visit


def test_from_a_quick_sample_to_the_full_run_and_into_replay(page, server):
    visit(page, f"{server}/Experiments")
    status = page.locator(".st-key-run_status")
    expect(status).to_contain_text("Quick sample")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Passive Wait")

    with rerun(page):
        page.get_by_role("button", name=re.compile("Run all")).click()
    expect(status).to_contain_text("Full run")

    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2 * 5 * 2  # Matrices × methods × scorings.
    expect(status).to_contain_text(f"All {rows[0]['trips']} simulated trips")

    with rerun(page):
        page.get_by_role("button", name="Open the best trip").click()
    expect(page.get_by_text(f"The best of {rows[0]['trips']} trips").first).to_be_visible()


def test_a_long_run_can_be_cancelled(page, server):
    visit(page, f"{server}/Experiments")
    with rerun(page):
        page.get_by_role("radio", name="Vary a setting").click()
    page.get_by_role("button", name=re.compile("Run all")).click()  # This would take minutes.
    expect(page.get_by_text("Scoring every trip")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name=re.compile("Run all"))).to_be_visible()
    settle(page)
    expect(page.get_by_text("Scoring every trip")).to_have_count(0)
    expect(page.locator(".js-plotly-plot")).to_have_count(4)

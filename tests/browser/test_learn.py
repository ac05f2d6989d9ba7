from playwright.sync_api import expect

from geofence.present.lessons import LESSONS
from tests.browser.driving import open_view, rerun, visit
from tests.browser.playing import drawn, hold_slider, linked, player


def test_through_every_step_and_from_one_into_replay(page, server):
    visit(page, f"{server}/Learn")
    for lesson in LESSONS:
        expect(page.get_by_role("heading", name=lesson.title)).to_be_visible()
        expect(page.locator(f".st-key-picture_{lesson.name}_0 .cartesianlayer")).to_be_visible()
        expect(page.locator(".st-key-formulas .katex").first).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
        if lesson != LESSONS[-1]:
            with rerun(page):
                page.get_by_role("button", name="Next").click()

    open_view(page, "2 Payoffs")
    answer = page.get_by_text("Down, from 1 in 7")
    expect(answer).to_be_hidden()
    with rerun(page):
        hold_slider(page, "A miss earns", 0)
        page.mouse.up()
    expect(page.locator(".st-key-picture .legend")).to_contain_text("Threshold: 5%")  # 0.25 / 5.25
    page.get_by_text("Show the answer").click()
    expect(answer).to_be_visible()

    with rerun(page):
        page.get_by_role("button", name="Try it in Replay").click()
    expect(player(page)).to_be_visible()
    drawn(page)
    expect(page.locator(".headline")).to_contain_text(LESSONS[1].title)
    page.wait_for_url("**/?scenario=*")
    assert linked(page).settings.payoff.alpha == -4

from playwright.sync_api import expect

from tests.browser.driving import serve, visit, watched

PAGE = """
import time
import streamlit as st
from geofence.ui.widgets import guarded

def note(name, wait_s):
    time.sleep(wait_s)
    st.session_state.done = st.session_state.get("done", "") + name

st.button("Slow", on_click=guarded(note, "a", 2))
st.button("Quick", on_click=guarded(note, "b", 0))
st.text(f"Done: {st.session_state.get('done')}")
"""


def test_a_second_click_does_not_cut_the_first_short(browser, tmp_path):
    (script := tmp_path / "page.py").write_text(PAGE)
    with serve(script) as url, watched(browser) as page:
        visit(page, url)
        page.get_by_role("button", name="Slow").click()
        page.wait_for_timeout(500)
        page.get_by_role("button", name="Quick").click()
        expect(page.get_by_test_id("stText")).to_contain_text("b")
        assert page.get_by_test_id("stText").inner_text() == "Done: ab"

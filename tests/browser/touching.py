"""Fingers on a phone's screen, as Chromium's own touch events, and what the screen then shows."""

import numpy as np

WIDTH, HEIGHT = 390, 844
FINGER_PX = 40

# Those of the elements whose content spills out of them, or which reach beyond the screen.
CUT = """(elements) => elements.filter((element) => {
  const { left, right, width } = element.getBoundingClientRect();
  const { scrollWidth, clientWidth, scrollHeight, clientHeight } = element;
  const spill = Math.max(scrollWidth - clientWidth, scrollHeight - clientHeight);
  return width && (left < 0 || right > document.documentElement.clientWidth || spill > 2);
}).map((element) => element.textContent)"""
SCROLLER = "(document.querySelector('[data-testid=stMain]') ?? document.documentElement)"


def swipe(page, *strokes):
    """Moves a finger along each stroke, from its first pixel to its second, all at once."""
    session = page.context.new_cdp_session(page)
    for step, places in enumerate(np.linspace(*np.swapaxes(strokes, 0, 1), 6).tolist()):
        points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(places)]
        kind = "touchMove" if step else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_timeout(150)  # A finger that has come to rest does not fling the page.
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    session.detach()


def scrolled_px(page):
    return page.evaluate(f"{SCROLLER}.scrollTop")


def scrolls_from(page, locator):
    """Whether a swipe upwards that starts on it scrolls the page."""
    locator.scroll_into_view_if_needed()
    box, before_px = locator.bounding_box(), scrolled_px(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    swipe(page, [(x, y), (x, y - 100)])
    return scrolled_px(page) > before_px + 30


def cut(page, selector):
    """The texts of the elements that are not whole. The page itself must not scroll sideways."""
    assert page.locator(selector).count()
    assert page.evaluate(f"{SCROLLER}.scrollWidth") <= WIDTH
    return page.locator(selector).evaluate_all(CUT)


def boxes(page, selector):
    measure = "(elements) => elements.map((element) => element.getBoundingClientRect().toJSON())"
    return page.locator(selector).filter(visible=True).evaluate_all(measure)


def smallest_px(page, selector):
    return round(min(min(box["width"], box["height"]) for box in boxes(page, selector)))


def overlap(found):
    """Whether any two of the boxes share more than an edge."""
    low = np.array([[box["x"], box["y"]] for box in found])
    high = low + [[box["width"], box["height"]] for box in found]
    shared = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
    return bool(np.triu((shared > 2).all(axis=-1), 1).any())

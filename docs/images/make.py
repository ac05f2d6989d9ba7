"""Photographs Replay and Tune payoffs on the simulated town: python -m docs.images.make"""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from playwright.sync_api import Page

from geofence.decision.methods import HISTORY, PASSIVE
from geofence.present.player.story import story
from geofence.project.gallery import gallery
from tests.browser.driving import chromium, open_view, rerun, serve, visit, watched
from tests.browser.playing import drawn, open_replay, player

FOLDER = Path(__file__).parent
EXAMPLE = replace(gallery()[0], methods=(HISTORY, PASSIVE))
LEAD_S, FRAMES, FRAME_MS, PAUSE_MS, WIDTH_PX = 100, 70, 110, 1800, 960
FIX_BUDGET = "2"


def seek(page: Page, time_s: float) -> None:
    scrubber = page.get_by_label("Time", exact=True)
    scrubber.fill(f"{time_s:g}")
    scrubber.blur()
    drawn(page)


def frame(page: Page, time_s: float) -> Image.Image:
    seek(page, time_s)
    taken = player(page).screenshot(animations="disabled")
    picture = ImageOps.expand(Image.open(io.BytesIO(taken)), 14, "white")
    picture.thumbnail((WIDTH_PX, WIDTH_PX), Image.Resampling.LANCZOS)
    return picture.convert("RGB")


def save_animation(frames: list[Image.Image], pauses: set[int]) -> None:
    """With one palette and no dithering, only what has moved is stored."""
    sample = Image.fromarray(np.vstack([np.asarray(frames[n]) for n in (0, *pauses)]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in frames)
    durations_ms = [PAUSE_MS if n in pauses else FRAME_MS for n in range(len(frames))]
    first.save(FOLDER / "replay.gif", append_images=rest, duration=durations_ms, loop=0)


def photograph_tune(page: Page) -> None:
    page.screenshot(path=FOLDER / "tune.png", animations="disabled")
    open_view(page, "Asking")
    with rerun(page):
        page.get_by_role("spinbutton", name="Most asked fixes").fill(FIX_BUDGET)
        page.keyboard.press("Enter")
    page.get_by_role("spinbutton", name="Most asked fixes").blur()
    page.screenshot(path=FOLDER / "asking.png", animations="disabled")


def main() -> None:
    replays = EXAMPLE.replays()
    opening = story(replays)["opening"]
    act_s, end_s = replays[0].acts(opening["fence"])[0][0], np.ceil(opening["time"])
    times_s = np.union1d(np.linspace(act_s - LEAD_S, end_s, FRAMES).round(), [act_s])
    with serve() as url, chromium() as browser, watched(browser) as page:
        open_replay(page, url, EXAMPLE)
        frames = [frame(page, time_s) for time_s in times_s]
        seek(page, act_s)
        page.screenshot(path=FOLDER / "replay.png", animations="disabled")
        with watched(browser) as tune:
            visit(tune, f"{url}/Tune_payoffs")
            photograph_tune(tune)
    save_animation(frames, {int(np.searchsorted(times_s, act_s)), len(frames) - 1})


if __name__ == "__main__":
    main()

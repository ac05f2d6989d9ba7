import json
import os
import stat
from dataclasses import replace
from pathlib import Path

import pytest

from geofence import InputError, Settings
from geofence.live.state_file import FORMAT, _checksum
from geofence.project.saved.settings_file import dump_settings
from tests.builders import START_S, circle
from tests.live.streams import (
    BAKERY,
    CAFE,
    CAMPAIGN,
    DAY_S,
    HOUSE,
    drive,
    fix,
    merged,
    names,
    poll,
    run,
    shops,
    usual_acts,
)

KEPT = Path(__file__).with_name("kept") / "state-1.json"
FENCES = [CAFE, BAKERY, HOUSE, circle(4800, 0, 200, "Mall", "dwell")]
SETTINGS = {
    "by trip": Settings(),
    "forecast": replace(CAMPAIGN, fix_cost=0.02, cap_per_day=3, lead_s=30),
    "distance": replace(CAMPAIGN, ask="distance", cap_per_day=2),
}


def busy_days():
    stay = [fix(600 + 100 * n, 4800, accuracy_m=20) for n in range(3)] + [poll(700), poll(900)]
    moves = [("set_moving", 7, START_S + t_s, t_s < 400) for t_s in (50, 400)]
    calls = merged(drive(), drive(60, 7, polls=False), stay, moves, drive(DAY_S, until_s=240))
    jumps = [fix(121 + 100 * n, 90_000, user="far") for n in range(3)]
    return [fix(0, 0, user="far"), *calls[:30], fix(1e8, 1500), *jumps, *calls[30:]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


@pytest.mark.parametrize("kind", SETTINGS)
def test_restored_after_every_fix_and_act_it_does_what_an_unbroken_one_does(kind, path):
    unbroken, live = (shops(SETTINGS[kind], "gp-mean:lookahead", FENCES) for _ in range(2))
    sent, order = 0, FENCES
    for call in busy_days():
        acts = run(unbroken, [call])
        found = run(live, [call])
        assert len(found) == len(acts)
        assert {a: a.expires_s for a in found} == {a: a.expires_s for a in acts}
        assert [*map(live.wanted_fix_s, ("ann", 7))] == [*map(unbroken.wanted_fix_s, ("ann", 7))]
        if acts or call[0] != "poll":
            live.save(path)
            sent, order = sent + len(acts), order[1:] + order[:1]
            live = shops(SETTINGS[kind], "gp-mean:lookahead", order)
            live.restore(path)
    assert sent > 4 and live.counts == unbroken.counts


def test_version_1_opens():
    """It was saved in the first two minutes of `drive`, by a person who had been to the bakery."""
    live = shops(replace(CAMPAIGN, ask="timer", cap_per_day=5), fences=[BAKERY, CAFE, HOUSE])
    live.restore(KEPT)
    assert live.wanted_fix_s("ann") == START_S + 180
    assert names(run(live, [poll(150), fix(300, 3300)])) == ["Cafe"]


@pytest.mark.parametrize(
    "now",
    [
        [BAKERY, circle(0, 0, 50, "New"), CAFE],
        [replace(CAFE, name="Renamed")],
        [replace(CAFE, radius_m=170), BAKERY],
        [replace(CAFE, radius_m=170, name="Renamed", id="a1")],
        [circle(9000, 0, 150, "Cafe"), replace(CAFE, id="")],
    ],
    ids=["reordered", "renamed", "resized", "by its id", "a namesake"],
)
def test_a_fence_is_recognised_after_changes(now, path):
    live = shops(method="passive", fences=[replace(CAFE, id="a1"), BAKERY])
    assert len(run(live, [fix(0, 1500)])) == 1
    live.save(path)
    live = shops(method="passive", fences=now)
    live.restore(path)
    assert [act.user for act in run(live, [fix(60, 1500), fix(60, 1500, user="bob")])] == ["bob"]


def test_a_fence_that_is_gone_takes_its_acts_along(path, caplog):
    live, calls = shops(), drive()
    run(live, calls[:27])
    live.save(path)
    live = shops(fences=[circle(-5000, 0, 150, "In its place"), BAKERY])
    live.restore(path)
    assert run(live, calls[27:]) == usual_acts()[1:]
    assert "1 of the 2 saved fences" in caplog.text


def saved_by(*arguments, **named):
    return lambda path: shops(*arguments, **named).save(path)


def edited(old, new):
    def edit(path):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))

    return edit


def with_a_true_checksum(path):
    content = json.loads(path.read_text())
    content = {k: v for k, v in content.items() if k not in ("format", "version", "checksum")}
    content["people"][0]["state"]["planned"][0][0][0] = 99
    path.write_text(json.dumps(FORMAT.document(checksum=_checksum(content), **content)))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (Path.unlink, "Cannot read"),
        (lambda path: path.write_bytes(b""), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "cut short"),
        (lambda path: path.write_bytes(b"\x80\x04\x95\xff"), "not JSON"),
        (lambda path: path.write_text("[" * 100_000), "not JSON"),
        (lambda path: path.write_text(dump_settings(CAMPAIGN, "kalman")), "not a Geofence Lab"),
        (edited('"version": 1', '"version": 2'), "newer"),
        (edited("1700000120", "1700000121"), "changed since"),
        (with_a_true_checksum, "cannot be read"),
        (saved_by(method="passive"), "method = passive"),
        (saved_by(replace(CAMPAIGN, cap_per_day=3)), "cap_per_day = 3"),
        (saved_by(fences=[HOUSE]), "other fences"),
    ],
)
def test_a_wrong_file_is_refused_and_changes_nothing(spoil, cause, path):
    live, calls = shops(), drive()
    run(live, calls[:27])
    live.save(path)
    spoil(path)
    with pytest.raises(InputError, match=cause):
        live.restore(path)
    assert run(live, calls[27:]) == usual_acts()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_layout_and_encoding_are_free(encoding, path):
    live, calls = shops(), drive()
    run(live, calls[:27])
    live.save(path)
    strict = json.loads(path.read_text(), parse_constant=pytest.fail)
    path.write_text(json.dumps(strict, indent=4, sort_keys=True), encoding, newline="\r\n")
    live = shops(replace(CAMPAIGN, seed=4))
    live.restore(path)
    assert run(live, calls[27:]) == usual_acts()


def test_restoring_replaces_everyone(path):
    live = shops()
    live.save(path)
    run(live, drive(until_s=120))
    live.restore(path)
    assert run(live, [poll(160)]) == []


@pytest.mark.skipif(os.name != "posix", reason="needs Unix permissions")
def test_the_file_is_private_even_in_place_of_an_open_one(path):
    for _ in range(2):
        shops().save(path)
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
        path.chmod(0o644)


def test_a_failed_save_keeps_the_last_one(path, monkeypatch):
    live = shops()
    live.save(path)
    before = path.read_bytes()
    run(live, [fix(0, 0)])
    monkeypatch.setattr(os, "fsync", lambda _: os.stat(path / "no room"))  # noqa: PTH116
    with pytest.raises(InputError, match="Cannot write"):
        live.save(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]

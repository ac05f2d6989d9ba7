"""The released commands print what they printed: every key, and the paper's methods' figures."""

import json

import pytest

from tests.released.commands import COMMANDS, KEPT, printed

REFITTED = ("kalman:lookahead", "history:lookahead")
EXITS = ("Home", "Depot")


def differences(kept, found, where=""):
    """`found` may have more keys than `kept`."""
    if isinstance(kept, dict):
        for key, pinned in still_promised(kept, found).items():
            yield from differences(pinned, found.get(key, "gone"), f"{where}.{key}")
    elif isinstance(kept, list) and len(kept) == len(found):
        for index, pair in enumerate(zip(kept, found, strict=True)):
            yield from differences(*pair, f"{where}[{index}]")
    elif found != (pytest.approx(kept, 1e-5, 1e-4) if isinstance(kept, float) else kept):
        yield f"{where}: {kept} became {found}"


def still_promised(kept, found):
    """Our own forecasts may be refitted, but not for the worse. One departure is now one act."""
    if kept.get("method") in REFITTED:
        assert kept.keys() <= found.keys()
        for scoring, (low, _) in kept.get("interval", {}).items():
            assert found["value"][scoring] >= low
        return {key: kept[key] for key in kept.keys() & {"method", "trip", "fence", "visits"}}
    if kept.get("fence") in EXITS:
        sent_s = {act["t"] for act in found["acts"]}
        acts = kept["acts"][:1] + [act for act in kept["acts"][1:] if act["t"] in sent_s]
        return kept | {"acts": acts, "value": {"paper": kept["value"]["paper"]}}
    return kept


def test_differences_are_noticed():
    kept = {"a": [1.0, None], "b": "x", "c": [1]}
    assert not list(differences(kept, kept | {"a": [1.00001, None], "new": 1}))
    assert len(list(differences(kept, {"a": [1.01, 0.0], "c": [1, 2]}))) == 4


@pytest.mark.parametrize("name", COMMANDS)
def test_the_json_is_as_released(name):
    kept = json.loads((KEPT / f"{name}.json").read_text())
    assert list(differences(kept, printed(name))) == []

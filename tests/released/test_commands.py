"""The released commands print what they printed: every key, and every figure."""

import json

import pytest

from tests.released.commands import COMMANDS, KEPT, printed

# Single precision may tip one act of the mixtures' several thousand, and move an average this much.
ONE_ACT = 0.005


def differences(kept, found, where="", tolerance=1e-4):
    """`found` may have more keys than `kept`."""
    if isinstance(kept, dict):
        if "interval" in kept and kept["method"].endswith("lookahead"):
            tolerance = ONE_ACT
        for key in kept:
            yield from differences(kept[key], found.get(key, "gone"), f"{where}.{key}", tolerance)
    elif isinstance(kept, list) and len(kept) == len(found):
        for index, pair in enumerate(zip(kept, found, strict=True)):
            yield from differences(*pair, f"{where}[{index}]", tolerance)
    elif found != (pytest.approx(kept, 1e-5, tolerance) if isinstance(kept, float) else kept):
        yield f"{where}: {kept} became {found}"


def test_differences_are_noticed():
    kept = {"a": [1.0, None], "b": "x", "c": [1]}
    assert not list(differences(kept, kept | {"a": [1.00001, None], "new": 1}))
    assert len(list(differences(kept, {"a": [1.01, 0.0], "c": [1, 2]}))) == 4


@pytest.mark.parametrize("name", COMMANDS)
def test_the_json_is_as_released(name):
    kept = json.loads((KEPT / f"{name}.json").read_text())
    assert list(differences(kept, printed(name))) == []

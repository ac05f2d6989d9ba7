"""What the player words in the browser must read as Python would word it."""

import numpy as np
import pytest

from geofence.present.player.assets import read
from geofence.wording import clock, length, percent

WORD_ALL = """async ([source, name, values]) => {
  const module = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  return values.map((value) => module[name](value));
}"""


def around(*groups):
    """The values, and the floats just below and above each."""
    values = np.concatenate(groups, dtype=float)
    return np.concatenate([np.nextafter(values, 0), values, np.nextafter(values, np.inf)]).tolist()


def spread(low, high):
    return np.geomspace(low, high, 1000)


# Each grid has the halves of the last digit shown, and the values at which the form changes.
SECONDS = around(np.arange(0, 130, 0.5), np.arange(0, 40_000, 60), spread(1e-3, 1e7))
SMALL = np.concatenate([np.arange(401) / 20_000, [0.00625], spread(1e-12, 1)])
SHARES = around(np.arange(201) / 200, SMALL, 1 - SMALL)
METRES = around(
    np.arange(1, 160) / 16,
    np.arange(40, 4100) / 4,
    *(np.arange(1000, 10_001, 25) * scale for scale in (1, 10, 100, 1000)),
    spread(0.01, 4e7),
)
TWINS = {
    "clockText": (clock, SECONDS),
    "percentText": (percent, SHARES),
    "distanceText": (length, METRES),
}


@pytest.mark.parametrize("name", TWINS)
def test_the_browser_words_a_number_as_python_does(page, name):
    word, values = TWINS[name]
    texts = page.evaluate(WORD_ALL, [read("format.js"), name, values])
    pairs = zip(values, texts, strict=True)
    assert [(value, text, word(value)) for value, text in pairs if text != word(value)][:10] == []


def test_every_format_is_compared():
    assert read("format.js").count("\nexport ") == len(TWINS)

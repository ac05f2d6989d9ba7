"""The small networks that shape `kalman` and `history`. benchmarks/fitting writes their files."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geofence.arrays import Array

TYPICAL_S = 60.0
TERMS = 3  # A dial is a quadratic in how late the moment is.


@dataclass(frozen=True, eq=False)
class Network:
    """From the traits of one component of a mixture to its log odds and its dials' terms.

    A layer's last row is its bias. The hidden layers are tanh, so no input, however odd, can turn
    a dial without bound.
    """

    layers: list[Array]

    @classmethod
    def load(cls, predictor: str) -> "Network":
        layers = json.loads(_file(predictor).read_text(encoding="utf-8"))
        return cls([np.array(layer) for layer in layers])

    def save(self, predictor: str) -> None:
        layers = [layer.round(3).tolist() for layer in self.layers]
        _file(predictor).write_text(json.dumps(layers) + "\n", encoding="utf-8")

    def signals(self, traits: Array) -> list[Array]:
        """What goes into each layer, and then what comes out of the last."""
        signals = [traits]
        for layer in self.layers:
            total = signals[-1] @ layer[:-1] + layer[-1]
            signals.append(total if layer is self.layers[-1] else np.tanh(total))
        return signals

    def __call__(self, traits: Array) -> Array:
        return self.signals(traits)[-1]


def dials(outputs: Array, t_s: Array) -> Array:
    """Each dial of each component at each moment, (dials, components, T)."""
    terms = outputs[:, 1:].reshape(len(outputs), (outputs.shape[1] - 1) // TERMS, TERMS)
    return np.ascontiguousarray(terms.swapaxes(0, 1)) @ powers(t_s)


def powers(t_s: Array) -> Array:
    return centred(t_s, TYPICAL_S) ** np.arange(TERMS)[:, None]


def centred(value: Array, typical: Array | float) -> Array:
    """−1 at zero, 0 at the typical value, and towards 1 beyond it."""
    return (value - typical) / (value + typical)


def _file(predictor: str) -> Path:
    return Path(__file__).with_name(f"{predictor}.json")

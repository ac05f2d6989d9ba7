"""Settings and a method as a file, for the command line and for live use."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from geofence.decision.methods import Method
from geofence.io import Source
from geofence.io.document import Format, Json, build, entry
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings

FORMAT = Format("settings", 2)
FIRST_FIELDS = (
    "payoff rate_per_min epsilon lookback_s sigma_m kernel cooldown_s threshold seed keep_all "
    "add_noise"
)


def dump_settings(settings: Settings, method: Method) -> str:
    document = FORMAT.document(method=str(method), settings=asdict(settings))
    return json.dumps(document, indent=2, default=np.generic.item) + "\n"


def parse_settings(content: str | bytes) -> tuple[Settings, Method]:
    document = FORMAT.check(FORMAT.parse(content))
    return settings_in(document), Method.parse(entry(document, "method", str))


def read_settings(path: str | Path) -> tuple[Settings, str]:
    """The settings in a file from the Tune payoffs page, and its method as "predictor:rule"."""
    settings, method = parse_settings(Source.from_path(path).content)
    return settings, str(method)


def brief_settings(settings: Settings) -> Json:
    """Those added since version 1 are left out at their defaults, which keeps links short."""
    return {
        name: value
        for name, value in asdict(settings).items()
        if name in FIRST_FIELDS.split() or value != getattr(Settings, name)
    }


def settings_in(document: Json) -> Settings:
    """Settings that are left out keep their defaults."""
    values = entry(document, "settings", dict)
    if values.get("zone") is not None:
        entry(values, "zone", str)
    return build(Settings, {**values, "payoff": build(Payoff, entry(values, "payoff", dict, {}))})

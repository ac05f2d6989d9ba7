"""All that a project holds, as plain values that compare."""

from dataclasses import fields, is_dataclass

import numpy as np

from geofence.model.dataset import Dataset


def contents(value):
    """It walks every field, so that one added later and not saved fails the tests."""
    if isinstance(value, Dataset) and value.builtin:
        return value.builtin
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name != "key"]
        return {name: contents(getattr(value, name)) for name in names}
    if isinstance(value, list | tuple):
        return [contents(item) for item in value]
    return value.tobytes() if isinstance(value, np.ndarray) else value

"""The public data sets, by the name that files and links use."""

from geofence.datasets.porto import NeedsPorto, is_cached, load_porto
from geofence.datasets.residents import load_residents
from geofence.datasets.town import load_town
from geofence.errors import InputError
from geofence.model.dataset import Dataset

SIMULATED = {"town": load_town, "residents": load_residents}


def load_builtin(name: str) -> Dataset:
    """Never downloads: it raises NeedsPorto instead."""
    if name in SIMULATED:
        return SIMULATED[name]()
    if name != "porto":
        raise InputError(
            f"Unknown built-in data “{name[:40]}”. Choose from town, residents, porto."
        )
    if not is_cached():
        raise NeedsPorto
    return load_porto()

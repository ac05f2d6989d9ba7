"""When should a geofence fire if the phone reports its position only now and then?

The names here are the public Python interface; docs/reference.md describes them. Everything else in
the package is internal and may change.
"""

from geofence.errors import InputError
from geofence.geometry.probability import probability_inside
from geofence.io import read_fences, read_trips
from geofence.live.activator import Act, Activator
from geofence.model.fences import Fence
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.project.saved.settings_file import read_settings

__all__ = [
    "Act",
    "Activator",
    "Fence",
    "InputError",
    "Payoff",
    "Settings",
    "probability_inside",
    "read_fences",
    "read_settings",
    "read_trips",
]

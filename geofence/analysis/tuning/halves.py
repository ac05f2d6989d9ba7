"""A sample split in two, so that nothing is reported on the drivers it was chosen on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.sampling import is_tuning_driver
from geofence.model.trips import Trip

LEAST_IN_A_HALF = 5  # A bootstrap over fewer says nothing.


@dataclass(frozen=True, eq=False)
class Halves:
    """`choosing` marks the trips to choose on. `units` names each one's driver, or itself."""

    choosing: Array
    units: Array
    by_driver: bool

    @classmethod
    def of(cls, trips: Sequence[Trip]) -> "Halves":
        drivers = np.array([trip.driver for trip in trips])
        names, nth = np.unique([trip.id for trip in trips], return_inverse=True)
        for halves in (
            cls(np.array([is_tuning_driver(trip) for trip in trips]), drivers, by_driver=True),
            cls(nth % 2 == 0, names[nth], by_driver=False),
        ):
            if min(halves.sizes) >= LEAST_IN_A_HALF:
                return halves
        raise InputError(
            f"A recommendation needs at least {2 * LEAST_IN_A_HALF} trips, half to choose on and "
            f"half to check the choice. It has {len(names)}."
        )

    @property
    def sizes(self) -> tuple[int, int]:
        return len(set(self.units[self.choosing])), len(set(self.units[~self.choosing]))

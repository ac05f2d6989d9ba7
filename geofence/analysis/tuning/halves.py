"""A sample split in two, so that nothing is reported on the drivers it was chosen on."""

from dataclasses import dataclass

import numpy as np

from geofence.analysis.tuning.sample import Sample
from geofence.arrays import Array
from geofence.errors import InputError
from geofence.evaluation.protocols import is_tuning_driver
from geofence.wording import counted

LEAST_IN_A_HALF = 5  # A bootstrap over fewer says nothing.


@dataclass(frozen=True, eq=False)
class Halves:
    """`choosing` marks the cases to choose on. `units` names each case's driver, or its trip."""

    choosing: Array
    units: Array
    by_driver: bool

    @classmethod
    def of(cls, sample: Sample) -> "Halves":
        trips = [case.trip for case in sample.cases]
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

    @property
    def description(self) -> str:
        chosen, checked = self.sizes
        if self.by_driver and not all(unit.startswith("trip ") for unit in self.units):
            trips = counted(int((~self.choosing).sum()), "trip")
            return f"Chosen on {chosen} drivers, then measured on {checked} others ({trips})."
        return (
            f"Chosen on {chosen} trips, then measured on {checked} others. Too few drivers are "
            "known to keep them apart, so other people's trips may differ."
        )

"""Past trips, indexed by place."""

from collections.abc import Sequence

from geofence.trips import Trip


class Routes:
    def __init__(self, trips: Sequence[Trip]) -> None:
        self.trips = tuple(trips)

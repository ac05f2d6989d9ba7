"""The time as the program and the phones tell it. The program's own polls are believed."""

from dataclasses import dataclass
from math import inf

from geofence.model.calendar import DAY_S
from geofence.model.people import LONG_GAP_S

STEADY_POLLS = 10
FAR_AHEAD_S = 14 * DAY_S


@dataclass(slots=True)
class Clock:
    """`polls` counts those in a row that came soon after one another, up to STEADY_POLLS."""

    polled_s: float = -inf
    polls: int = 0
    heard_s: float = -inf

    def poll(self, time_s: float) -> None:
        is_soon = 0 <= time_s - self.polled_s <= LONG_GAP_S
        self.polls = min(self.polls + (time_s > self.polled_s), STEADY_POLLS) if is_soon else 0
        self.polled_s = time_s

    def hear(self, time_s: float) -> None:
        self.heard_s = max(self.heard_s, time_s)

    def doubts(self, time_s: float) -> bool:
        """Whether it cannot be so late yet. Without steady polls, days may really have passed."""
        if self.polls == STEADY_POLLS:
            return time_s > self.polled_s + LONG_GAP_S
        return -inf < max(self.polled_s, self.heard_s) < time_s - FAR_AHEAD_S

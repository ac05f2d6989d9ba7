"""What goes out, and how long it is worth delivering."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from geofence.decision.fence_rules import EXIT_WINDOW_S
from geofence.decision.firing import Attempt
from geofence.decision.triggers import Chances
from geofence.model.fences import Fence

# The least life leaves time to poll and deliver. The most is the shortest window of a stay.
LIFE_S = (30.0, EXIT_WINDOW_S)

User = str | int


@dataclass(frozen=True)
class Act:
    """`fence` fires at `time_s`, and is a hit with probability `p`.

    It is useless after `expires_s`. `user` is whom a Dispatcher means it for.
    """

    fence: Fence
    time_s: float
    p: float
    user: User | None = None
    expires_s: float = field(default=inf, compare=False)


class Plan(NamedTuple):
    attempt: Attempt
    expires_s: float


def expiry_s(chances: Chances, row: int, t_s: float, floor: float) -> float:
    """When the chance of a hit falls for good under the `floor` at which a message pays."""
    pays = np.flatnonzero(chances.p[row] > floor)
    last = pays[-1] if len(pays) else 0
    goes_on = last == chances.p.shape[1] - 1
    until_s = inf if goes_on else float(chances.from_s[row] + last * chances.step_s[row])
    return min(max(until_s, t_s + LIFE_S[0]), t_s + LIFE_S[1])

"""When to ask a phone for a fix, by its distance from the fences."""

from math import inf

import numpy as np

from geofence.arrays import Array
from geofence.decision.fence_rules import FenceRules
from geofence.decision.firing import Attempt, Fate, Firing
from geofence.decision.methods import PASSIVE
from geofence.geometry.regions import Regions

DELAY_S = 5.0  # From asking to the fix.
LONGEST_WAIT_S = 900.0


class ByDistance:
    """Asks again after (distance to the nearest live fence) / speed, for one person.

    `regions` are these `fences` as they fire. A fence is live if Passive Wait could fire it.
    """

    def __init__(self, fences: Array, regions: Regions, rules: FenceRules, epoch_s: float) -> None:
        self._fences, self._regions, self._rules = fences.tolist(), regions, rules
        self._firing = Firing(PASSIVE, rules.settings, rules, epoch_s)
        self._on_exit, self._rows = rules.index.on_exit[fences], np.arange(len(fences))

    def wait_s(self, t_s: float, xy_m: Array) -> float:
        """From this fix to the next one wanted. Fixes come in time order."""
        depths_m = self._regions.depths_m(self._rows, xy_m[:, None].repeat(len(self._rows), 1))
        waits_s = np.abs(depths_m) / self._rules.settings.ask_speed_m_per_s
        is_inside = (depths_m >= 0) & ~self._on_exit
        for row in is_inside.nonzero()[0].tolist():
            self._firing.take(self._attempt(row, t_s))
            waits_s[row] = inf
        near = (waits_s < LONGEST_WAIT_S).nonzero()[0]
        for row in near[waits_s[near].argsort()].tolist():
            if self._firing.fate(self._attempt(row, t_s + waits_s[row])) == Fate.SENT:
                return float(waits_s[row])
        return LONGEST_WAIT_S

    def _attempt(self, row: int, t_s: float) -> Attempt:
        return Attempt(self._fences[row], t_s, 1.0, t_s, inf, inf, 0.0)

"""From curves to acts: scheduling, cancelling by a newer fix, and the cool-down."""

from dataclasses import dataclass

import numpy as np

from geofence.arrays import Array, run_starts, slices
from geofence.decision.curves import Curves
from geofence.decision.methods import Method
from geofence.decision.rules import NEVER, RULES
from geofence.model.settings import Settings
from geofence.model.trips import INSTANT_S

BLOCK_VALUES = (
    16_000  # Probabilities that a rule is given at once, to stay in the processor's cache.
)


@dataclass(frozen=True, eq=False)
class Attempts:
    """Acts that no newer fix cancelled, before any cool-down, ordered by fence and time."""

    fence: Array
    t_s: Array
    p: Array
    fix_s: Array
    until_s: Array


def schedule(curves: Curves, method: Method, settings: Settings) -> Array:
    """Each curve's t̂ in seconds after its fix, or NEVER."""
    payoff = method.deciding_payoff(settings)
    live = np.flatnonzero(curves.peak > payoff.floor)
    steps = np.full(len(curves.p), NEVER)
    for part in slices(len(live), BLOCK_VALUES // curves.p.shape[1]):
        rows = live[part]
        steps[rows] = RULES[method.rule](curves.p[rows], payoff, settings.rate_per_min)
    return steps


def uncancelled(curves: Curves, steps: Array) -> Attempts:
    t_s = curves.fix_s + steps
    rows = np.flatnonzero((steps != NEVER) & (t_s <= curves.until_s + INSTANT_S))
    p = curves.p[rows, steps[rows]]
    return Attempts(curves.fence[rows], t_s[rows], p, curves.fix_s[rows], curves.until_s[rows])


def has_cooled(t_s: float, last_act_s: float | None, cooldown_s: float | None) -> bool:
    if last_act_s is None:
        return True
    return cooldown_s is not None and t_s - last_act_s >= max(cooldown_s - INSTANT_S, INSTANT_S)


def fires(attempts: Attempts, cooldown_s: float | None) -> Array:
    """Which attempts find their fence cooled."""
    fired = run_starts(attempts.fence)
    if cooldown_s is not None:
        last_act_s = None
        for row, t_s in enumerate(attempts.t_s.tolist()):
            if fired[row] or has_cooled(t_s, last_act_s, cooldown_s):
                fired[row], last_act_s = True, t_s
    return fired

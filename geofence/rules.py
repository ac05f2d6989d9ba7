"""When to act, given p_R(t). docs/method.md derives both rules.

A rule takes curves of shape (N, T), one value a second, and gives each one's second to act.
"""

from collections.abc import Callable

import numpy as np

from geofence.arrays import Array
from geofence.payoff import Payoff

NEVER = -1
# The share of a visit's worth that a later forecast recovers when no fix lands inside.
FORECAST_SKILL = 0.5
# Plans within this share of a visit's worth are equally good, and the earliest is taken.
INDIFFERENCE = 1e-3

Rule = Callable[[Array, Payoff, float], Array]


def threshold(p: Array, payoff: Payoff, rate_per_min: float) -> Array:
    """The paper's rule: the first second at which acting is worth more than waiting."""
    return _first(payoff.gain(p.astype(float)) > 0)


def lookahead(p: Array, payoff: Payoff, rate_per_min: float) -> Array:
    """The second with the highest expected value, counting what the next fix may be worth."""
    if not payoff.is_ordinary:  # Then there is no chance worth saving for later.
        return threshold(p, payoff, rate_per_min)
    p = p.astype(float)
    act_at, hold = plan_values(p, payoff, rate_per_min)
    act_at[payoff.gain(p) <= 0] = -np.inf
    good = act_at.max(axis=1) - INDIFFERENCE * (payoff.beta - payoff.alpha)
    return _first((act_at >= good[:, None]) & (act_at > hold[:, None]))


def plan_values(p: Array, payoff: Payoff, rate_per_min: float) -> tuple[Array, Array]:
    """The expected gain of scheduling an act at each second (N, T), and of scheduling none (N,)."""
    rate_per_s = rate_per_min / 60
    no_fix_yet = np.exp(-rate_per_s * np.arange(p.shape[1]))
    at_a_fix, past_cutoff = chance_of_catching(p, rate_per_s)
    visit_worth = payoff.beta - payoff.alpha
    cancelled = np.zeros_like(p)
    np.cumsum(at_a_fix[:, 1:] * (-visit_worth * np.diff(no_fix_yet)), axis=1, out=cancelled[:, 1:])
    hold = cancelled[:, -1] + no_fix_yet[-1] * visit_worth * past_cutoff
    return cancelled + no_fix_yet * payoff.gain(p), hold


def chance_of_catching(p: Array, rate_per_s: float) -> tuple[Array, Array]:
    """The chance of a hit if a fix comes at each second (N, T), and if none comes by t* (N,)."""
    later_peak = np.maximum.accumulate(p[:, ::-1], axis=1)[:, ::-1]
    stay_s = p.sum(axis=1) / np.maximum(later_peak[:, 0], 1e-12)
    fix_lands_inside = -np.expm1(-rate_per_s * stay_s)
    caught_later = fix_lands_inside + (1 - fix_lands_inside) * FORECAST_SKILL
    return p + caught_later[:, None] * (later_peak - p), p[:, -1] * fix_lands_inside


def _first(wanted: Array) -> Array:
    return np.where(wanted.any(axis=1), wanted.argmax(axis=1), NEVER)


RULES: dict[str, Rule] = {"threshold": threshold, "lookahead": lookahead}

"""When to act, given p_R(t). docs/method.md derives both rules.

A rule takes curves of shape (N, T), one value a second, and gives each one's second to act.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geofence.arrays import Array
from geofence.model.payoff import LARGEST, Payoff

NEVER = -1
# Plans within this share of a visit's worth are equally good, and the earliest is taken.
INDIFFERENCE = 1e-3
# By the cost of a fix as a share of a visit's worth: the least p at which to act without asking.
UNASKED = (0.0, 0.1, 0.5, 1.0), (0.85, 0.5, 0.5, 0.0)


class Expectations(NamedTuple):
    """What `lookahead` expects of later fixes. The defaults are chosen by training/."""

    skill: float = 0.1  # The share of visits with no fix inside that a later forecast catches.
    unseen: float = 0.3  # Visits that the curve's peak leaves out, since their timing varies.
    overstay_s: float = 60.0  # How long a visit goes on if the cutoff ends its curve.
    noise: float = 1.0  # The share of the latest fix's own doubt that the next one leaves too.


EXPECTED = Expectations()
# People stop, and a lead puts doubt into p(0) that the next fix does resolve.
FOR_VISITS = Expectations(skill=0.3, unseen=0.5, overstay_s=150.0, noise=0.0)


def threshold(
    p: Array, payoff: Payoff, rate_per_min: float, expected: Expectations = EXPECTED
) -> Array:
    """The paper's rule: the first second at which acting is worth more than waiting."""
    return _first(payoff.gain(p.astype(float)) > 0)


def lookahead(
    p: Array, payoff: Payoff, rate_per_min: float, expected: Expectations = EXPECTED
) -> Array:
    """The second with the highest expected value, counting what the next fix may be worth."""
    if not payoff.is_ordinary:  # Then there is no chance worth saving for later.
        return threshold(p, payoff, rate_per_min)
    p = p.astype(float)
    act_at, hold = plan_values(p, payoff, rate_per_min, expected)
    act_at[payoff.gain(p) <= 0] = -np.inf
    good = np.maximum(act_at.max(axis=1), hold) - INDIFFERENCE * (payoff.beta - payoff.alpha)
    return _first(act_at >= good[:, None])


def patient(p: Array, payoff: Payoff, later: Array, spoils: Array) -> Array:
    """Looking ahead where a window is long: the first second at which acting beats a later fix.

    That fix catches the share `later` of the visits. A false act loses the share `spoils` of one.
    """
    p = p.astype(float)
    kept = later[:, None] * p + spoils[:, None] * (1 - p)
    return _first(payoff.gain(p) > (payoff.beta - payoff.alpha) * kept * payoff.is_ordinary)


def with_spoiling(payoff: Payoff, spoils: float) -> Payoff:
    """A false act's cool-down also loses this share of a visit."""
    lost = spoils * (payoff.beta - payoff.alpha) * payoff.is_ordinary
    return replace(payoff, delta=max(payoff.delta - lost, -LARGEST))


def with_asking(payoff: Payoff, fix_cost: float) -> Payoff:
    """A doubt that a fix can settle is no ground for a message, unless fixes are dear."""
    if not payoff.is_ordinary:
        return payoff
    return _at_least(payoff, float(np.interp(fix_cost / (payoff.beta - payoff.alpha), *UNASKED)))


def only_inside(payoff: Payoff) -> Payoff:
    """Asking by distance brings fixes ever nearer to the edge, and the next will be past it."""
    return _at_least(payoff, 0.5) if payoff.is_ordinary else payoff


def _at_least(payoff: Payoff, threshold: float) -> Payoff:
    return payoff.with_threshold(threshold) if threshold > payoff.floor else payoff


def plan_values(
    p: Array, payoff: Payoff, rate_per_min: float, expected: Expectations = EXPECTED
) -> tuple[Array, Array]:
    """The expected gain of scheduling an act at each second (N, T), and of scheduling none (N,)."""
    rate_per_s = rate_per_min / 60
    no_fix_yet = np.exp(-rate_per_s * np.arange(p.shape[1]))
    at_a_fix, past_cutoff = worth_of_a_fix(p, payoff, rate_per_s, expected)
    cancelled = np.zeros_like(p)
    np.cumsum(at_a_fix[:, 1:] * -np.diff(no_fix_yet), axis=1, out=cancelled[:, 1:])
    hold = cancelled[:, -1] + no_fix_yet[-1] * past_cutoff
    return cancelled + no_fix_yet * payoff.gain(p), hold


def worth_of_a_fix(
    p: Array, payoff: Payoff, rate_per_s: float, expected: Expectations = EXPECTED
) -> tuple[Array, Array]:
    """An unspent fence's worth if the next fix comes at each second (N, T), or after t* (N,)."""
    later_peak = np.maximum.accumulate(p[:, ::-1], axis=1)[:, ::-1]
    peak = np.maximum(later_peak[:, :1], 1e-12)
    to_come = later_peak - p + expected.unseen * (1 - later_peak) * later_peak**2 / peak
    stay_s = (p.sum(axis=1, keepdims=True) + expected.overstay_s * p[:, -1:]) / peak
    fix_lands_inside = -np.expm1(-rate_per_s * stay_s)
    caught = fix_lands_inside + (1 - fix_lands_inside) * expected.skill
    informed = (payoff.beta - payoff.alpha) * (p + caught * to_come)
    # Doubt that even the latest fix leaves is noise, and the next fix will leave it too.
    blur = expected.noise * p[:, :1] / peak
    worth = (1 - blur) * informed + blur * np.maximum(payoff.gain(p), 0)
    return worth, worth[:, -1] * fix_lands_inside[:, 0]


def _first(wanted: Array) -> Array:
    return np.where(wanted.any(axis=1), wanted.argmax(axis=1), NEVER)


Rule = Callable[[Array, Payoff, float, Expectations], Array]
RULES: dict[str, Rule] = {"threshold": threshold, "lookahead": lookahead}

"""The look-ahead rule against brute force, a simulation, and cases with a known answer."""

import numpy as np
import pytest

from geofence.decision.rules import (
    INDIFFERENCE,
    NEVER,
    Expectations,
    lookahead,
    plan_values,
    threshold,
    worth_of_a_fix,
)
from geofence.model.payoff import PRESETS, Payoff

ADVERTISING = PRESETS["advertising"]
T_S = np.arange(194.0)


def bump(height, at_s, width_s, t_s=T_S):
    return height * np.exp(-0.5 * ((t_s - at_s) / width_s) ** 2)


def act_s(p, payoff=ADVERTISING, rate_per_min=0.5):
    return lookahead(np.array([p]), payoff, rate_per_min)[0]


def value_of_policy(acts, p, payoff, rate_per_s, at_a_fix, past_cutoff):
    """Sum over every pattern of seconds with and without a fix. `acts` says when it would act."""
    chance, total = 1 - np.exp(-rate_per_s), 0.0
    for pattern in np.ndindex((2,) * (len(p) - 1)):
        earned = past_cutoff
        for second, fix in enumerate((0, *pattern)):
            if fix or acts[second]:
                hit = (payoff.beta - payoff.alpha) * p[second] + payoff.delta * (1 - p[second])
                earned = at_a_fix[second] if fix else hit
                break
        total += earned * np.prod(np.where(pattern, chance, 1 - chance))
    return total


@pytest.mark.parametrize("payoff", PRESETS.values(), ids=PRESETS)
@pytest.mark.parametrize("rate_per_min", [2, 10, 40])
def test_no_policy_beats_it_on_short_curves(payoff, rate_per_min):
    random, rate_per_s = np.random.default_rng(rate_per_min), rate_per_min / 60
    for p in random.random((8, 5)) ** 2:
        worths = [worth[0] for worth in worth_of_a_fix(p[None], payoff, rate_per_s)]
        policies = {
            acts: value_of_policy(acts, p, payoff, rate_per_s, *worths)
            for acts in np.ndindex((2,) * len(p))
        }
        act_at, hold = plan_values(p[None], payoff, rate_per_min)
        assert act_at[0] == pytest.approx([policies[tuple(row)] for row in np.eye(5, dtype=int)])
        assert hold[0] == pytest.approx(policies[0, 0, 0, 0, 0])
        chosen = policies[tuple(np.arange(5) == act_s(p, payoff, rate_per_min))]
        assert chosen >= max(policies.values()) - INDIFFERENCE * (payoff.beta - payoff.alpha)


def test_the_worth_of_a_fix_by_hand():
    expected = Expectations(skill=0.5, unseen=1.0, overstay_s=4.0)
    # The stay is (1 + 4 × 0.25) / 0.5 = 4 s, so a fix lands inside with a chance of a half.
    at_a_fix, late = worth_of_a_fix(
        np.array([[0, 0.25, 0.5, 0.25]]), ADVERTISING, np.log(2) / 4, expected
    )
    to_come = np.array([0.5 + 0.25, 0.25 + 0.25, 0.25, 0.75 * 0.125])
    assert at_a_fix[0] == pytest.approx(1.5 * (np.array([0, 0.25, 0.5, 0.25]) + 0.75 * to_come))
    assert late[0] == pytest.approx(at_a_fix[0, -1] / 2)


@pytest.mark.parametrize("rate_per_min", [0.5, 2, 8])
def test_it_nears_the_true_optimum_of_a_small_world(rate_per_min):
    """A visit of 20 s starts at an unknown second, or never. Any fix tells which, so the exact
    worth of a fix is known: the whole visit, unless it is over."""
    t_s, starts_s = np.arange(120), np.arange(20, 50)[:, None]
    p = 0.8 * ((starts_s <= t_s) & (t_s < starts_s + 20)).mean(axis=0)
    exact = 1.5 * 0.8 * (t_s < starts_s + 20).mean(axis=0)
    no_fix_yet = np.exp(-rate_per_min / 60 * t_s)
    cancelled = np.append(0, np.cumsum(-np.diff(no_fix_yet) * exact[1:]))
    worth = np.append(cancelled + no_fix_yet * ADVERTISING.gain(p), cancelled[-1])  # NEVER is last.
    assert worth[act_s(p, rate_per_min=rate_per_min)] > 0.98 * worth.max()
    assert worth[threshold(p[None], ADVERTISING, rate_per_min)[0]] < 0.98 * worth.max()


def test_with_rare_fixes_it_acts_at_the_peak():
    assert act_s(bump(0.6, 90, 20), rate_per_min=0.001) == pytest.approx(90, abs=1)


def test_it_acts_at_once_on_a_fix_inside():
    assert act_s(bump(1.0, 0, 40)) == 0


@pytest.mark.parametrize("rate_per_min", [0.04, 0.5, 12])
@pytest.mark.parametrize("p", [0.1, 0.2, 0.8, 1.0])
def test_it_does_not_wait_for_ever_on_noisy_fixes(p, rate_per_min):
    assert act_s(np.full(194, p), rate_per_min=rate_per_min) == (0 if p > 1 / 7 else NEVER)


def test_a_doubtful_visit_is_left_to_the_next_fix_only_if_one_is_due():
    rising = np.linspace(0, 0.5, 25)
    assert act_s(rising, rate_per_min=4) == NEVER
    assert act_s(rising, rate_per_min=0.04) == 24


def test_it_never_acts_before_or_below_the_threshold():
    random = np.random.default_rng(0)
    p = bump(*random.uniform([0, 0, 5], [1, 250, 80], (300, 3)).T[..., None])
    for payoff in PRESETS.values():
        steps = lookahead(p, payoff, 0.5)
        acting = steps != NEVER
        assert 100 < acting.sum() < 300
        assert (steps >= threshold(p, payoff, 0.5))[acting].all()
        assert (p[acting, steps[acting]] > payoff.threshold).all()


@pytest.mark.parametrize("payoff", [Payoff(delta=0.1), Payoff(alpha=2), Payoff(2, 1, 0.5)])
def test_odd_matrices_fall_back_on_the_threshold(payoff):
    p = np.array([bump(0.9, 60, 20), np.zeros(194)])
    assert lookahead(p, payoff, 0.5).tolist() == threshold(p, payoff, 0.5).tolist()


def test_no_curves_give_no_acts():
    assert lookahead(np.empty((0, 194)), ADVERTISING, 0.5).shape == (0,)

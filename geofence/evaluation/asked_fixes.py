"""The fixes that an app asks for, on top of those that the phone reports anyway.

The app is told when movement starts, and asks then. A fix that finds the phone still is the last.
"""

from bisect import bisect_right
from dataclasses import replace
from math import ceil, inf

import numpy as np

from geofence.arrays import Array, spans
from geofence.decision.asking import DELAY_S, LONGEST_WAIT_S, ByDistance
from geofence.decision.fence_rules import FenceRules
from geofence.decision.layouts import LocalFences
from geofence.evaluation.cases import Case
from geofence.evaluation.phones import Timeline
from geofence.evaluation.thinning import credible
from geofence.geometry.projection import Frame
from geofence.model.people import is_within
from geofence.model.trips import Track

NOISE_STREAM = 4


def with_asked_fixes(case: Case, rules: FenceRules, identity: str) -> Case:
    """As `rules.settings.ask` says. `identity` seeds their noise."""
    settings, free = rules.settings, case.fixes
    if settings.ask is None:
        return case
    timeline = Timeline.of(case.track, case.scored_s, settings, identity)
    if settings.ask == "timer":
        t_s = _by_timer(timeline.moving_s, settings.ask_every_s)
        t_s = np.setdiff1d(t_s[is_within(timeline.known_s, t_s)], free.t_s)
        asked = timeline.fixes_at(t_s, settings, timeline.random(NOISE_STREAM))
    else:
        asked = _by_distance(case, timeline, rules)
    both = Track.merged([free, asked])
    return replace(case, fixes=credible(both, case.frame, settings), asked_s=asked.t_s)


def _by_timer(moving_s: Array, every_s: float) -> Array:
    starts_s, ends_s = moving_s.T
    counts = np.ceil((ends_s - starts_s) / every_s).astype(int) + 1
    move, nth = spans(np.zeros_like(counts), counts)
    t_s = starts_s[move] + nth * every_s
    return np.ceil(t_s[t_s < np.append(starts_s[1:], inf)[move]] + DELAY_S)


def _by_distance(case: Case, timeline: Timeline, rules: FenceRules) -> Track:
    settings, free, policy = rules.settings, case.fixes, _policy(case, rules)
    random, free_s, asked = timeline.random(NOISE_STREAM), [*free.t_s.tolist(), inf], [free[:0]]
    starts_s, ends_s = timeline.moving_s.T.tolist()
    known_to_s = timeline.known_s[np.searchsorted(timeline.known_s[:, 1], ends_s), 1].tolist()
    following_s = [*starts_s[1:], inf]
    for start_s, end_s, last_s in zip(
        starts_s, ends_s, map(min, known_to_s, following_s), strict=False
    ):
        t_s, due_s = start_s, ceil(start_s + DELAY_S)
        while t_s <= end_s:
            row = bisect_right(free_s, t_s)
            if (t_s := min(free_s[row], due_s)) > last_s:
                break
            if is_free := t_s == free_s[row]:
                fix = free[row : row + 1]
            else:
                fix = timeline.fixes_at(np.array([t_s], float), settings, random)
            asked += [] if is_free else [fix]
            due_s = ceil(t_s + max(policy.wait_s(t_s, fix.xy_m[0]), DELAY_S))
    return Track.merged(asked)


def _policy(case: Case, rules: FenceRules) -> ByDistance:
    settings, xy_m = rules.settings, case.track.xy_m
    layout = LocalFences(rules.index.widened(settings.widen_m), Frame.join([case.frame]))
    reach_m = LONGEST_WAIT_S * settings.ask_speed_m_per_s
    box_m = np.array([xy_m.min(axis=0) - reach_m, xy_m.max(axis=0) + reach_m])[..., None]
    fences = np.unique(layout.near(np.zeros(1, np.int64), box_m)[1])
    return ByDistance(fences, layout.regions(fences), rules, case.epoch_s)

"""The hits, false acts and misses of a replay under `once`, in time order."""

from typing import NamedTuple

import numpy as np

from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import Count

HIT, FALSE_ACT, MISS = "hit", "false", "miss"


class Event(NamedTuple):
    """`p` is the probability at an act. A miss happens when the user first leaves."""

    t_s: float
    fence: int
    kind: str
    value: float
    p: float = 0.0


def events(replay: Replay) -> list[Event]:
    score, payoff = replay.score, replay.settings.payoff
    columns = score.attempts.t_s, score.attempts.fence, score.inside, score.attempts.p
    found = [
        Event(t_s, fence, HIT if hit else FALSE_ACT, payoff.beta if hit else payoff.delta, p)
        for t_s, fence, hit, p in zip(*(c[score.fired].tolist() for c in columns), strict=True)
    ]
    for fence in np.flatnonzero(replay.tally[:, Count.MISSES]).tolist():
        left_s = replay.visits.end_s[np.searchsorted(replay.visits.fence, fence)]
        found.append(Event(float(left_s), fence, MISS, payoff.alpha))
    return sorted(found)

"""What came of a replay as deployed, in time order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import Count
from geofence.evaluation.visit_scoring import UNCOUNTED, Ending

HIT, FALSE_ACT, MISS, HELD = "hit", "false", "miss", "held"
NO_VISIT = -1


class Event(NamedTuple):
    """`p` is the probability at an act. A miss happens when the visit's window closes.

    Under the `visit` scoring, `visit` is its row of the windows, which all methods share.
    """

    t_s: float
    fence: int
    kind: str
    value: float
    p: float = 0.0
    visit: int = NO_VISIT

    @property
    def is_act(self) -> bool:
        return self.kind in (HIT, FALSE_ACT)


def events(replay: Replay) -> list[Event]:
    return sorted(_by_visit(replay) if replay.scoring == "visit" else _once(replay))


def telling_visit(replays: Sequence[Replay]) -> int:
    """The visit that shows best why the winner won: at best, a hit beside a miss. Or NO_VISIT."""
    if replays[0].scoring != "visit" or not len(replays[0].batch.visit_windows):
        return NO_VISIT
    won, lost = (r.visit_score.endings for r in sorted(replays, key=lambda r: -r.total))
    hits, misses = ((won == each) * 1 + (lost == each) for each in (Ending.HIT, Ending.MISS))
    start_s, is_lone = replays[0].batch.visit_windows.start_s, hits == 1
    keys = start_s, -misses, won != Ending.HIT, -hits, ~is_lone, ~(is_lone & (misses == 1))
    return int(np.lexsort(keys)[0])


def _once(replay: Replay) -> Iterator[Event]:
    score, payoff = replay.score, replay.settings.payoff
    columns = score.attempts.t_s, score.attempts.fence, score.inside, score.attempts.p
    for t_s, fence, hit, p in zip(*(c[score.fired].tolist() for c in columns), strict=True):
        yield Event(t_s, fence, HIT if hit else FALSE_ACT, payoff.beta if hit else payoff.delta, p)
    for fence in np.flatnonzero(replay.tally[:, Count.MISSES]).tolist():
        left_s = replay.visits.end_s[np.searchsorted(replay.visits.fence, fence)]
        yield Event(float(left_s), fence, MISS, payoff.alpha)


def _by_visit(replay: Replay) -> Iterator[Event]:
    scored, payoff = replay.visit_score, replay.settings.payoff
    acts, windows, worth = scored.acts, scored.windows, replay.rules.hit_values(payoff).tolist()
    columns = acts.t_s, acts.fence, acts.p, scored.caught
    for t_s, fence, p, visit in zip(*(column.tolist() for column in columns), strict=True):
        if visit >= 0:
            yield Event(t_s, fence, HIT, worth[fence], p, visit)
        elif visit != UNCOUNTED:
            yield Event(t_s, fence, FALSE_ACT, payoff.delta, p)
    # A visit that is closed or cooling down is held back from the moment that it would count.
    could_be_hit = np.isin(scored.endings, [Ending.MISS, Ending.CAPPED])
    times_s = np.where(could_be_hit, windows.end_s, np.maximum(windows.start_s, windows.entry_s))
    for visit in np.flatnonzero(scored.endings != Ending.HIT).tolist():
        kind, value = (MISS, payoff.alpha) if scored.endings[visit] == Ending.MISS else (HELD, 0.0)
        yield Event(float(times_s[visit]), int(windows.fence[visit]), kind, value, visit=visit)

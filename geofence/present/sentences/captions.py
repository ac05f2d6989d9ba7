"""What happened in a pair of replays, in words."""

from collections.abc import Sequence

import numpy as np

from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import Count, outcomes
from geofence.wording import clock, counted, duration

CLEARLY_SOONER_S = 10


def tell(replays: Sequence[Replay]) -> str:
    """A caption that is true for any outcome. It is plain text, and quotes fence names."""
    first, second = replays
    if not first.fences:
        return "There is no fence yet. Draw one across the route."
    if not (first.tally.any() or second.tally.any()):
        return "This trip sets off no fence, and neither method acts."
    if np.array_equal(outcomes(first.tally, "once"), outcomes(second.tally, "once")):
        totals = f"Both methods have {_totals(first)}."
    else:
        totals = f"In all: {_totals(first)} for {first.method.label}; "
        totals += f"{_totals(second)} for {second.method.label}."
    return f"{_lone_catch(first, second) or _sooner(first, second)} {totals}".strip()


def hit_s(replay: Replay, fence: int) -> float:
    """When the fence was first hit, or infinity."""
    return next((t_s for t_s, _, inside in replay.acts(fence) if inside), np.inf)


def _caught(replay: Replay) -> set[int]:
    return set(np.flatnonzero(replay.tally[:, Count.HITS]).tolist())


def _lone_catch(first: Replay, second: Replay) -> str:
    """The earliest fence that only one method hit."""
    catches = [
        (hit_s(winner, fence), fence, winner, loser)
        for winner, loser in ((first, second), (second, first))
        for fence in _caught(winner) - _caught(loser)
    ]
    if not catches:
        return ""
    t_s, fence, winner, loser = min(catches, key=lambda catch: catch[:2])
    wrong = loser.acts(fence)
    failure = f"acts wrongly at {clock(wrong[0][0])}" if wrong else "never acts on it"
    name = winner.fences[fence].name
    return f"{winner.method.label} catches {name} at {clock(t_s)}; {loser.method.label} {failure}."


def _sooner(first: Replay, second: Replay) -> str:
    """The fence that both hit furthest apart in time."""
    leads_s = {f: hit_s(second, f) - hit_s(first, f) for f in sorted(_caught(first))}
    fence = max(leads_s, key=lambda f: abs(leads_s[f]), default=None)
    if fence is None or abs(leads_s[fence]) < CLEARLY_SOONER_S:
        return ""
    early, late = (first, second) if leads_s[fence] > 0 else (second, first)
    return (
        f"{early.method.label} fires {early.fences[fence].name} at {clock(hit_s(early, fence))}, "
        f"{duration(abs(leads_s[fence]))} sooner than {late.method.label}."
    )


def _totals(replay: Replay) -> str:
    counts = outcomes(replay.tally, "once").sum(axis=0).astype(int).tolist()
    nouns = ("hit", "false act", "miss")
    parts = [counted(count, noun) for count, noun in zip(counts, nouns, strict=True) if count]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) or "no act"

"""What happened in replays, in words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from geofence.analysis.average import Average
from geofence.analysis.experiments.units import Units
from geofence.decision.methods import PAPER, PASSIVE, Method
from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import Count, outcomes
from geofence.model.fences import Fence
from geofence.model.trips import Trip
from geofence.wording import brief, clock, counted, duration, listed, money, percent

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


def _caught(replay: Replay) -> set[int]:
    return set(np.flatnonzero(replay.tally[:, Count.HITS]).tolist())


def _lone_catch(first: Replay, second: Replay) -> str:
    """The earliest fence that only one method hit."""
    catches = [
        (winner.hit_s(fence), fence, winner, loser)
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
    leads_s = {f: second.hit_s(f) - first.hit_s(f) for f in sorted(_caught(first))}
    fence = max(leads_s, key=lambda f: abs(leads_s[f]), default=None)
    if fence is None or abs(leads_s[fence]) < CLEARLY_SOONER_S:
        return ""
    early, late = (first, second) if leads_s[fence] > 0 else (second, first)
    return (
        f"{early.method.label} fires {early.fences[fence].name} at {clock(early.hit_s(fence))}, "
        f"{duration(abs(leads_s[fence]))} sooner than {late.method.label}."
    )


def _totals(replay: Replay) -> str:
    counts = outcomes(replay.tally, "once").sum(axis=0).astype(int).tolist()
    nouns = ("hit", "false act", "miss")
    parts = [counted(count, noun) for count, noun in zip(counts, nouns, strict=True) if count]
    return listed(parts) or "no act"


def late_catches(replays: Sequence[Replay]) -> str:
    """How many misses a server would report after the fact. Empty if there is no miss."""
    parts = [
        f"{np.isin(missed, replay.batch.crossed_by_line).sum():,} of "
        f"{counted(len(missed), 'miss')} by {replay.method.label}"
        for replay in replays
        if len(missed := np.flatnonzero(replay.tally[:, Count.MISSES]))
    ]
    if not parts:
        return ""
    scorings_differ = any(
        replay.tally[:, Count.MISSES].sum() != replay.tally[:, Count.PAPER_MISSES].sum()
        for replay in replays
    )
    return (
        f"A straight line between fixes, as server-side tools draw it, would report "
        f"{listed(parts)}{' (as deployed)' * scorings_differ}, but only after the fact."
    )


def verdict(average: Average, currency: str) -> str:
    methods, units = average.result.evaluation.methods, Units.of(average.result.drivers)
    first, second = (method.label for method in methods)
    if not units.are_enough:
        return f"With {counted(*units)}, there are too few to say which method earns more."
    # The two averages are on screen, so their difference must be that of the figures shown.
    lead = round(average.means[0], 2) - round(average.means[1], 2) or average.lead.mean
    mean, low, high = (
        money(abs(amount), currency) for amount in (round(lead, 3), *average.lead[1:])
    )
    is_papers = methods == (PAPER, PASSIVE)
    hint = " Try Recommended, above." * (is_papers and average.lead.sign <= 0)
    if average.lead.sign == 0:
        return f"On average, {first} and {second} are too close to call.{hint}"
    if average.lead.sign < 0:
        first, second, low, high = second, first, high, low
    return (
        f"On average, {first} earns {mean} more a trip than {second} "
        f"(95% interval {low} to {high}).{hint}"
    )


def fence_line(
    trip: Trip, fence: Fence, method: Method, stays_s: list[list[float]], acts: list[dict[str, Any]]
) -> str:
    """One fence on one trip, for the terminal. An act has `t`, `p` and `inside`."""
    where = "outside" if fence.trigger == "exit" else "inside"
    stays = [
        f"{clock(start)}–{clock(end) if np.isfinite(end) else 'end'}" for start, end in stays_s
    ]
    told = [
        f"{'hit' if act['inside'] else 'false act'} at {clock(act['t'])} ({percent(act['p'])})"
        for act in acts
    ]
    return (
        f"{trip.id}  {fence.name}  {method}: "
        f"{where + ' ' + ', '.join(stays) if stays else 'never ' + where}; "
        f"{', '.join(told) or 'no act'}"
    )


def total_line(method: Method, trips: int, once: float, paper: float) -> str:
    return (
        f"Total for {method} on {counted(trips, 'trip')}: {brief(once)} firing once, "
        f"{brief(paper)} by the paper's scoring"
    )

"""The part of a scene that the payoffs change: curves, plans, outcomes and sentences."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from geofence.arrays import Array
from geofence.decision.rules import NEVER
from geofence.evaluation.events import MISS, Event, events
from geofence.evaluation.replay import Replay
from geofence.model.dataset import Dataset
from geofence.model.trips import INSTANT_S
from geofence.present.player.journey import Json, positions, seconds
from geofence.present.sentences.basis import SPARSE_NOTICE
from geofence.present.sentences.captions import tell
from geofence.present.sentences.narration import Narrator
from geofence.wording import money, number, percent

# A scene explains this many fences and curves. The page sends any other when it is selected.
MOST_FENCES, MOST_CURVES = 100, 3000
CURVE_TOLERANCE = 0.001


def story(replays: Sequence[Replay], currency: str | None = None, wanted: int = -1) -> Json:
    """With a `currency`, totals are money. The `wanted` fence is explained whatever it takes."""
    happened = [events(replay) for replay in replays]
    ranked = _by_interest(replays, happened)
    explained = _within_budget(replays, ranked, wanted)
    visits = replays[0].visits
    end_s = np.minimum(visits.end_s, replays[0].case.track.t_s[-1])
    stays_s = np.column_stack([visits.start_s, end_s])
    return {
        "sides": [
            _side(replay, its_events, explained, currency)
            for replay, its_events in zip(replays, happened, strict=True)
        ],
        "visits": {fence: seconds(stays_s[visits.fence == fence]) for fence in explained},
        "opening": _opening(ranked, happened),
    }


def headline(
    replays: Sequence[Replay],
    dataset: Dataset,
    title: str = "",
    picked: bool = False,
    notices: Sequence[str | None] = (),
) -> Json:
    """What kind of trip this is and what happens on it, then anything to beware of."""
    if dataset.sparse and replays[0].settings.keep_all:
        notices = [*notices, SPARSE_NOTICE]
    return {
        "tags": ["Picked example"] * picked + ["Simulated"] * dataset.simulated,
        "title": title or f"Trip {replays[0].case.trip.id}",
        "caption": tell(replays),
        "notices": list(filter(None, notices)),
    }


def _by_interest(replays: Sequence[Replay], happened: list[list[Event]]) -> list[int]:
    """First the fences that show best why the winner of this trip won."""
    lead = replays[0].value("once") - replays[-1].value("once")
    eventful = np.zeros(len(lead))
    eventful[[event.fence for its_events in happened for event in its_events]] = 1
    return np.lexsort(
        [-eventful, -np.abs(lead), lead if lead.sum() < 0 else -lead, lead == 0]
    ).tolist()


def _within_budget(replays: Sequence[Replay], ranked: list[int], wanted: int) -> list[int]:
    if 0 <= wanted < len(ranked):
        ranked = list(dict.fromkeys([wanted, *ranked]))
    curves = np.sum([np.bincount(r.curves.fence, minlength=len(ranked)) for r in replays], axis=0)
    affordable = np.searchsorted(curves[ranked].cumsum(), MOST_CURVES, side="right")
    return ranked[: np.clip(affordable, 1, MOST_FENCES)]


def _opening(ranked: list[int], happened: list[list[Event]]) -> Json | None:
    """The first moment by which every method has an outcome at the most interesting fence."""
    firsts = (next((e.t_s for e in found if e.fence == ranked[0]), None) for found in happened)
    times_s = [t_s for t_s in firsts if t_s is not None]
    return {"fence": ranked[0], "time": seconds(max(times_s))} if times_s else None


def _side(
    replay: Replay, happened: list[Event], explained: list[int], currency: str | None
) -> Json:
    payoff = replay.method.deciding_payoff(replay.settings)
    threshold = payoff.threshold if payoff.is_ordinary else None
    by_fence = defaultdict(list)
    for event in happened:
        by_fence[event.fence].append(event)
    return {
        "label": replay.method.label,
        "passive": replay.method.is_passive,
        "threshold": threshold,
        "needed": "" if threshold is None else percent(threshold),
        "nothing": _amount(0, currency),
        "events": _ledger(replay, happened, currency),
        "fences": {fence: _explanation(replay, fence, by_fence[fence]) for fence in explained},
    }


def _amount(value: float, currency: str | None) -> str:
    return number(value, sign=value != 0) if currency is None else money(value, currency)


def _ledger(replay: Replay, happened: list[Event], currency: str | None) -> list[Json]:
    """Each event with its place, and the counts and the total once it has happened."""
    times_s = np.array([event.t_s for event in happened])
    places = positions(replay.case, replay.case.track.at(times_s))
    counts: Counter[str] = Counter()
    total, ledger = 0.0, []
    for event, t_s, place in zip(happened, seconds(times_s), places, strict=True):
        counts[event.kind] += 1
        total += event.value
        what = {"time": t_s, "fence": event.fence, "kind": event.kind, "position": place}
        worth = {"value": _amount(event.value, currency), "total": _amount(total, currency)}
        ledger.append(what | worth | {"counts": dict(counts)})
    return ledger


def _explanation(replay: Replay, fence: int, happened: list[Event]) -> Json:
    curves = replay.curves
    rows = range(*np.searchsorted(curves.fence, [fence, fence + 1]))
    narrator = Narrator(replay, fence, rows, happened)
    acts_s = [event.t_s for event in happened if event.kind != MISS]
    own, spans = curves[np.array(rows, dtype=int)], narrator.spans()
    drawn = zip(rows, seconds(own.fix_s), seconds(own.until_s), simplified(own.p), strict=True)
    stretches_s = seconds([span[:2] for span in spans])
    return {
        "curves": [
            {"fix": fix_s, "until": until_s, "plan": _plan(replay, row, acts_s)} | line
            for row, fix_s, until_s, line in drawn
        ],
        "spans": [[*when, *span[2:]] for when, span in zip(stretches_s, spans, strict=True)],
        "note": narrator.note(),
    }


def _plan(replay: Replay, row: int, acts_s: list[float]) -> Json | None:
    """A curve's t̂, unless the fence will still be cooling down then."""
    curves, step = replay.curves, replay.steps[row]
    t_s = float(curves.fix_s[row] + step)
    earlier_s = [act_s for act_s in acts_s if act_s < t_s and act_s <= curves.fix_s[row]]
    cooled = not earlier_s or t_s - max(earlier_s) >= replay.settings.silence_s - INSTANT_S
    if step == NEVER or not cooled:
        return None
    cancelled = bool(t_s > curves.until_s[row] + INSTANT_S)
    return {"time": seconds(t_s), "p": round(float(curves.p[row, step]), 4), "cancelled": cancelled}


def simplified(p: Array) -> list[Json]:
    """For each curve, the few seconds between which straight lines follow it, peaks and all."""
    p = np.repeat(p, 2, axis=1) if p.shape[1] == 1 else p  # A line needs two points.
    lines = shapely.linestrings(np.stack(np.broadcast_arrays(np.arange(p.shape[1]), p), axis=-1))
    points, row = shapely.get_coordinates(
        shapely.simplify(lines, CURVE_TOLERANCE, preserve_topology=False), return_index=True
    )
    steps, chances = points[:, 0].astype(int).tolist(), _shortened(points[:, 1]).tolist()
    starts = np.searchsorted(row, np.arange(len(p) + 1)).tolist()
    return [{"steps": steps[a:b], "p": chances[a:b]} for a, b in pairwise(starts)]


def _shortened(p: Array) -> Array:
    """Five decimals, which never turn a chance into a certainty."""
    return np.where((p > 0) & (p < 1), p.round(5).clip(0.00001, 0.99999), p)

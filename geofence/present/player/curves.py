"""One fence's curves as they are drawn, each with the act that it plans."""

from itertools import pairwise

import numpy as np
import shapely

from geofence.arrays import Array
from geofence.decision.firing import Fate
from geofence.decision.triggers import STAY_S
from geofence.evaluation.replay import Plan, Replay
from geofence.present.player.journey import Json, seconds
from geofence.present.sentences.narration import FOREVER_S

CURVE_TOLERANCE = 0.001


def drawn_curves(replay: Replay, rows: range) -> list[Json]:
    """`steps` are seconds after the fix. Those of a dwell begin when the stay would count."""
    own, found = replay.curves[np.array(rows, dtype=int)], []
    times_s = own.fix_s, np.minimum(own.until_s, FOREVER_S), own.from_s - own.fix_s
    each = zip(rows, *map(seconds, times_s), own.step_s.tolist(), simplified(own.p), strict=True)
    for row, fix_s, until_s, wait_s, step_s, line in each:
        if wait_s or step_s != 1:
            longest_s = max(STAY_S, replay.settings.cutoff_s)
            line["steps"] = seconds(
                wait_s + np.minimum(np.multiply(line["steps"], step_s), longest_s)
            )
        found.append({"fix": fix_s, "until": until_s, "plan": _plan(replay.plans.get(row))} | line)
    return _joined(found) if replay.case.is_person else found


def _plan(plan: Plan | None) -> Json | None:
    """A curve's t̂, unless it is held back."""
    if plan is None or plan.fate != Fate.SENT:
        return None
    return {"time": seconds(plan.t_s), "p": round(plan.p, 4), "cancelled": plan.is_cancelled}


def _joined(curves: list[Json]) -> list[Json]:
    """A stay gives the same level line at fix after fix, and is sent as one."""
    found = curves[:1]
    for curve in curves[1:]:
        last, levels = found[-1], {*found[-1]["p"], *curve["p"]}
        follows = last["until"] == curve["fix"] and not (curve["plan"] or curve["steps"][0])
        if follows and not last["plan"] and max(levels) - min(levels) <= CURVE_TOLERANCE:
            end_s = seconds(curve["fix"] - last["fix"] + curve["steps"][-1])
            ends = {"steps": [last["steps"][0], end_s], "p": [last["p"][0]] * 2}
            found[-1] = last | ends | {"until": curve["until"]}
        else:
            found.append(curve)
    return found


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

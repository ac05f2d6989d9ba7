"""One person's state as JSON values, and back. Fences are numbered as in the file's own list."""

from dataclasses import fields
from datetime import date
from math import isfinite
from typing import Any

import numpy as np

from geofence.arrays import Array
from geofence.decision.asking import Ask, Asker, Reason
from geofence.decision.firing import Attempt, Firing, Memory
from geofence.decision.presence import Presence
from geofence.geometry.projection import Frame
from geofence.io.document import Json
from geofence.live.acts import Plan
from geofence.live.engine import Engine
from geofence.live.follower import Branch, Follower
from geofence.live.state import State
from geofence.model.belief import Reading
from geofence.predictors.own_trips import COLUMNS, OwnTrips


def plain(value: Any) -> Any:
    """JSON has no infinity and no NaN, so those become the text that `float` reads."""
    if isinstance(value, float):
        return value if isfinite(value) else str(value)
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [*map(plain, value)]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    return value


def follower_record(follower: Follower) -> Json:
    record = {
        "user": follower.user,
        "state": _state_record(follower.state),
        "branches": [(_state_record(state), until_s) for state, until_s in follower.branches],
        "in_a_row": follower.in_a_row,
        "late_run": follower.late_run,
    }
    return dict(plain(record))


def follower_from(record: Json, engine: Engine, numbers: Array) -> Follower:
    """`numbers` has each saved fence's number in the engine."""
    if type(record["user"]) not in (str, int):
        raise TypeError
    branches = tuple(
        Branch(_state_from(state, engine), float(until_s)) for state, until_s in record["branches"]
    )
    counts = int(record["in_a_row"]), int(record["late_run"])
    state = _state_from(record["state"], engine)
    follower = Follower(engine, record["user"], state, branches, *counts)
    follower.renumber(numbers)
    return follower


def _state_record(state: State) -> Json:
    belief, asker = state.belief, state.asker
    return {
        "plane": state.frame and (state.frame.lon, state.frame.lat),
        "fixes": state.fixes,
        "belief": {"latest": belief.latest, "m_per_s": belief.m_per_s, "doubted": belief.doubted},
        "presence": np.column_stack(state.presence.columns),
        "firings": [firing.memory._asdict() for firing in state.firings],
        "planned": state.planned,
        "trip_from_s": state.trip_from_s,
        "stay": state.stay,
        "own_trips": state.own_trips,
        "asker": asker
        and {"wanted": asker.wanted, "is_moving": asker.is_moving, "is_placed": asker.is_placed},
    }


def _state_from(record: Json, engine: Engine) -> State:
    state, belief = engine.blank(), record["belief"]
    state.fixes = _table(record["fixes"], 4)
    if len(state.fixes):
        state.frame = Frame(*map(float, record["plane"]))
    state.belief.latest = belief["latest"] and _reading(*belief["latest"])
    state.belief.m_per_s = float(belief["m_per_s"])
    state.belief.doubted = tuple(_reading(*each) for each in belief["doubted"])
    if record["presence"]:
        fence, *times_s = _table(record["presence"], len(fields(Presence))).T
        state.presence = Presence(fence.astype(np.int64), *times_s)
    for firing, memory in zip(state.firings, record["firings"], strict=True):
        _recall(firing, **memory)
    state.planned = tuple(Plan(_attempt(each), float(end_s)) for each, end_s in record["planned"])
    state.trip_from_s = float(record["trip_from_s"])
    if record["stay"]:
        since_s, x_m, y_m = map(float, record["stay"])
        state.stay = since_s, x_m, y_m
    if record["own_trips"]:
        state.own_trips = _table(record["own_trips"], len(COLUMNS))
        OwnTrips([]).restore("", state.own_trips)  # Refuses now what would be refused later.
    if state.asker:
        _resume(state.asker, **record["asker"])
    return state


def _recall(firing: Firing, acts: list, chances: list, sent: Json, **counts: float) -> None:
    memory = Memory(
        [*map(_attempt, acts)],
        [*map(_attempt, chances)],
        {date.fromisoformat(day): int(count) for day, count in sent.items()},
        int(counts["chance_count"]),
        float(counts["chances_worth"]),
        int(counts["days"]),
    )
    firing.recall(memory)


def _resume(asker: Asker, wanted: list | None, is_moving: bool | None, is_placed: bool) -> None:
    asker.is_moving, asker.is_placed = is_moving, is_placed
    if wanted:
        t_s, reason, fence, p, worth = wanted
        asker.wanted = Ask(float(t_s), Reason(reason), fence, float(p), float(worth))


def _attempt(values: list) -> Attempt:
    return Attempt(int(values[0]), *map(float, values[1:]))


def _reading(time_s: float, xyz_m: list, accuracy_m: float) -> Reading:
    return Reading(float(time_s), [*map(float, xyz_m)], float(accuracy_m))


def _table(rows: list, columns: int) -> Array:
    return np.array([[*map(float, row)] for row in rows]).reshape(len(rows), columns)

"""How a day is played: slowly round its visits, briskly on the move, and skipping the rest."""

from collections.abc import Iterable
from datetime import timedelta
from enum import IntEnum

import numpy as np

from geofence.arrays import Array, run_starts
from geofence.evaluation.events import Event
from geofence.evaluation.phones import Timeline
from geofence.evaluation.replay import Replay
from geofence.model.calendar import local_time
from geofence.present.player.journey import Json, seconds
from geofence.present.sentences.times import time_text
from geofence.wording import duration

BEFORE_S, AFTER_S = 45.0, 45.0  # What is played in full round each moment that matters.
BRISK = 5.0  # Times as fast.
LONGEST_WAIT_S = 600.0  # Of a dwell wait, the rest is skipped.
LEAST_SKIPPED_S = 300.0
SKIP_S, SKIP_SCALE_S = 12.0, 120.0  # A skip is shown by its logarithm: 20 s for 10 min, 66 for 8 h.
CLOCK_CHANGES_EVERY_S = 900  # At most.


class Pace(IntEnum):
    FULL = 0
    BRISK = 1
    STAY = 2
    UNKNOWN = 3


def timeline(replay: Replay, happened: Iterable[Event]) -> Json | None:
    """`shown` has the seconds of the time axis at each of the `times`. A trip needs none."""
    if not replay.case.is_person:
        return None
    cuts_s, paces = _stretches(replay, np.array([event.t_s for event in happened]))
    lengths_s = np.diff(cuts_s)
    is_skipped = (paces == Pace.UNKNOWN) | ((paces == Pace.STAY) & (lengths_s >= LEAST_SKIPPED_S))
    shown_s = np.select(
        [paces == Pace.FULL, is_skipped],
        [lengths_s, SKIP_S * np.log1p(lengths_s / SKIP_SCALE_S)],
        lengths_s / BRISK,
    )
    return {
        "times": seconds(cuts_s),
        "shown": np.append(0, shown_s.cumsum()).tolist(),
        "skips": [
            _skip(replay, cuts_s[n], cuts_s[n + 1], paces[n]) for n in np.flatnonzero(is_skipped)
        ],
        "wall": _wall(replay),
    }


def _stretches(replay: Replay, events_s: Array) -> tuple[Array, Array]:
    """The times at which the pace changes, and the pace between each two."""
    case, windows = replay.case, replay.batch.visit_windows
    # From the start of a lead to the arrival, and round every other moment.
    moments_s = np.concatenate([windows.entry_s, windows.end_s, events_s])
    full_s = np.column_stack(
        [
            np.append(windows.start_s, moments_s) - BEFORE_S,
            np.append(np.maximum(windows.start_s, windows.entry_s), moments_s) + AFTER_S,
        ]
    )
    on_exit = replay.rules.index.on_exit[windows.fence]
    waited_s = np.minimum(windows.start_s, windows.entry_s + LONGEST_WAIT_S)
    waits_s = np.where(on_exit, [windows.start_s, windows.end_s], [windows.entry_s, waited_s]).T
    moving_s = Timeline.of(case.track, case.scored_s, replay.settings, "").moving_s
    brisk_s = np.concatenate([moving_s, waits_s[waits_s[:, 1] > waits_s[:, 0]]])

    every_s = np.concatenate([case.scored_s, full_s, brisk_s]).ravel()
    cuts_s = np.unique(seconds(every_s.clip(0, case.track.t_s[-1])))
    middles_s = (cuts_s[1:] + cuts_s[:-1]) / 2
    paces = np.select(
        [_covers(spans_s, middles_s) for spans_s in (case.gaps_s, full_s, brisk_s)],
        [Pace.UNKNOWN, Pace.FULL, Pace.BRISK],
        Pace.STAY,
    )
    begins = run_starts(paces)
    return cuts_s[np.append(begins, True)], paces[begins]


def _covers(spans_s: Array, t_s: Array) -> Array:
    """The spans may overlap."""
    begun, ended = (np.searchsorted(np.sort(ends_s), t_s) for ends_s in spans_s.T)
    return begun > ended


def _skip(replay: Replay, start_s: float, end_s: float, pace: Pace) -> Json:
    what = "Nothing is known" if pace == Pace.UNKNOWN else "Staying put"
    return {
        "start": seconds(start_s),
        "end": seconds(end_s),
        "unknown": bool(pace == Pace.UNKNOWN),
        "length": duration(end_s - start_s),
        "text": f"{what}: skipping to {time_text(replay, end_s)}",
    }


def _wall(replay: Replay) -> list[list[float]]:
    """From when on, and what to add to a time to get the seconds on the local clock."""
    epoch_s, zone = replay.case.epoch_s, replay.zone
    start = local_time(epoch_s, zone)
    since_midnight_s = (
        3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6
    )
    found = [[0.0, since_midnight_s]]
    step_s = CLOCK_CHANGES_EVERY_S
    for t_s in np.arange(-epoch_s % step_s, replay.case.track.t_s[-1], step_s).tolist():
        offset = local_time(epoch_s + t_s, zone).utcoffset() or timedelta()
        added_s = since_midnight_s + (offset - (start.utcoffset() or timedelta())).total_seconds()
        if added_s != found[-1][1]:
            found.append([t_s, added_s])
    return seconds(found)

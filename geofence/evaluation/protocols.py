"""The fleet protocol: which pieces of which trips count, and how each becomes a case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geofence.arrays import runs
from geofence.errors import InputError, require_between
from geofence.evaluation.cases import Case
from geofence.evaluation.thinning import is_sparse, stable_number, thin
from geofence.geometry.projection import step_lengths_m
from geofence.model.settings import Settings
from geofence.model.trips import Trip
from geofence.wording import counted

WARM_UP_S = 300.0
JUMP_M_PER_S = 70.0
LEAST_POINTS = 4  # Two to look back on, and two around a scored interval.


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """With `strict_split`, a trip is cut at every gap but its commonest, as in the paper."""

    cell_m: float = 1000.0
    repeats: int = 2
    min_duration_s: float = 600.0
    min_speed_m_per_s: float = 5.0
    strict_split: bool = False

    def __post_init__(self) -> None:
        require_between("The cell size in metres", self.cell_m, 50, 100_000)
        require_between("The number of repeats", self.repeats, 1, 100)
        require_between("The least duration in seconds", self.min_duration_s, 0, 1e7)
        require_between("The least speed in m/s", self.min_speed_m_per_s, 0, JUMP_M_PER_S)
        if not isinstance(self.repeats, int):
            raise InputError(f"The number of repeats must be a whole number, not {self.repeats}.")


@dataclass(frozen=True, eq=False)
class Piece:
    """An unbroken part of a trip, at a uniform step. `index` counts that trip's parts."""

    trip: Trip
    index: int

    @property
    def identity(self) -> str:
        return f"{self.trip.id}#{self.index}"


@dataclass(frozen=True, eq=False)
class Selection:
    """The pieces that count, in an order that does not depend on the order of the trips."""

    pieces: list[Piece]
    protocol: Protocol
    trips: int
    too_short: int
    too_slow: int
    sparse: bool

    @property
    def report(self) -> str:
        parts = len(self.pieces) + self.too_short + self.too_slow
        cut = f", cut at gaps and jumps into {parts:,}" if parts > self.trips else ""
        return (
            f"{counted(self.trips, 'trip')} loaded{cut}: {self.too_short:,} too short (under "
            f"{self.protocol.min_duration_s:g} s or {LEAST_POINTS} points), {self.too_slow:,} too "
            f"slow (under {self.protocol.min_speed_m_per_s:g} m/s from start to end), "
            f"{len(self.pieces):,} kept."
        )

    def advice(self, duration_option: str, speed_option: str, strict_option: str) -> str:
        """Why nothing is left and what to relax, given the names that the user knows."""
        cures = [
            (self.too_slow, f"For walks and round trips, lower {speed_option}."),
            (self.too_short, f"For short trips, lower {duration_option}."),
            (self.protocol.strict_split, f"Few trips survive {strict_option}."),
            (self.sparse, "These fixes are already sparse, so trips break at their longer gaps."),
        ]
        return " ".join(["No trip is left to score.", self.report, *(c for on, c in cures if on)])


def split(trip: Trip, strict: bool) -> tuple[list[Trip], float]:
    """A trip's unbroken parts, and the uniform step for them."""
    gaps_s = np.diff(trip.time_s)
    if strict and len(gaps_s):
        lengths_s, counts = np.unique(gaps_s.round(3), return_counts=True)
        step_s = max(float(lengths_s[counts.argmax()]), 0.001)
        broken = gaps_s.round(3) != step_s
    else:
        step_s = max(5.0, round(trip.median_gap_s))
        broken = gaps_s > max(3 * trip.median_gap_s, 30)
    broken |= step_lengths_m(trip.lon, trip.lat) > JUMP_M_PER_S * gaps_s
    return [trip[part] for part in runs(np.append(True, broken))], step_s


def select(trips: Sequence[Trip], protocol: Protocol) -> Selection:
    pieces, too_short, too_slow = [], 0, 0
    for trip in trips:
        parts, step_s = split(trip, protocol.strict_split)
        for index, part in enumerate(parts):
            if part.duration_s < max(protocol.min_duration_s, (LEAST_POINTS - 1) * step_s):
                too_short += 1
            elif _net_speed_m_per_s(part) < protocol.min_speed_m_per_s:
                too_slow += 1
            else:
                pieces.append(Piece(part.resampled(step_s), index))
    pieces.sort(key=lambda piece: stable_number(piece.identity))
    return Selection(pieces, protocol, len(trips), too_short, too_slow, is_sparse(trips))


def _net_speed_m_per_s(trip: Trip) -> float:
    return float(step_lengths_m(trip.lon[[0, -1]], trip.lat[[0, -1]])[0]) / trip.duration_s


def sample(pieces: Sequence[Piece], count: int) -> list[Piece]:
    """A fixed, random-looking sample. A larger one holds every smaller one."""
    return sorted(pieces, key=lambda piece: stable_number(piece.identity))[:count]


def is_tuning_driver(trip: Trip) -> bool:
    """True for a fixed half of all drivers. Choose on these, and report on the others."""
    return stable_number(trip.driver) % 2 == 0


def make_case(piece: Piece, settings: Settings, repeat: int = 0) -> Case:
    """One thinning of a piece. Its first 300 s (half, if it is short) are look-back only."""
    trip = piece.trip
    warm_up_s = min(WARM_UP_S, trip.duration_s / 2)
    origin = int(np.searchsorted(trip.time_s - trip.time_s[0], warm_up_s + 1e-3)) - 1
    frame = trip.frame(origin)
    track = trip.track(frame)
    fixes = thin(track, settings, f"{piece.identity}/{repeat}", (0, origin, origin + 1, -1))
    return Case(trip, frame, track, fixes, scored_from_s=float(track.t_s[origin + 1]))


@dataclass(frozen=True)
class PieceRef:
    """Names one case of a fleet run, so that Replay can show it with the same fixes."""

    protocol: Protocol
    index: int
    repeat: int

    def case(self, trip: Trip, settings: Settings) -> Case:
        for piece in select([trip], self.protocol).pieces:
            if piece.index == self.index:
                return make_case(piece, settings, self.repeat)
        raise InputError(f"Trip “{trip.id}” has no piece {self.index} that counts.")

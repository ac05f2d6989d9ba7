"""What a figure rests on: its protocol, its trips, and what to beware of."""

from collections.abc import Sequence

from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.protocols import LEAST_POINTS, Fleet
from geofence.wording import counted

FEW_GROUPS = 10  # With fewer, a bootstrap's interval is much too narrow.
FAR_APART = (
    "No fence is near any trip. Are they for the same place, "
    "and are latitude and longitude the right way round in both?"
)
SPARSE_CAVEAT = (
    "These trips are already sparse, so the true path between fixes is a guess: a straight line."
)
SPARSE_NOTICE = (
    "These fixes are already sparse, so none is removed. "
    "The true path between them is a guess: a straight line."
)


def scope(result: Result) -> str:
    """'all 200 trips', or 'a sample of 400 of 1,481 trips'."""
    used, usable = len(result.pieces), len(result.evaluation.selection.pieces)
    trips = counted(usable, "simulated trip" if result.evaluation.dataset.simulated else "trip")
    return "all " * (usable > 1) + trips if used == usable else f"a sample of {used:,} of {trips}"


def basis(result: Result) -> str:
    protocol = result.evaluation.protocol
    thinnings = f", each thinned {protocol.repeats} times" if protocol.repeats > 1 else ""
    return f"Measured by the {protocol.name} protocol on {scope(result)}{thinnings}."


def selection_report(evaluation: Evaluation) -> str:
    """How many trips the protocol's filters left."""
    found, protocol = evaluation.selection, evaluation.protocol
    loaded, kept = f"{counted(found.trips, 'trip')} loaded", f"{len(found.pieces):,} kept."
    if not isinstance(protocol, Fleet):
        return f"{loaded}: {found.too_short:,} of a single point, {kept}"
    parts = len(found.pieces) + found.too_short + found.too_slow
    cut = f", cut at gaps and jumps into {parts:,}" if parts > found.trips else ""
    return (
        f"{loaded}{cut}: {found.too_short:,} too short (under {protocol.min_duration_s:g} s or "
        f"{LEAST_POINTS} points), {found.too_slow:,} too slow (under "
        f"{protocol.min_speed_m_per_s:g} m/s from start to end), {kept}"
    )


def nothing_left(evaluation: Evaluation, duration: str, speed: str, strict: str) -> str:
    """Why no trip counts and what to relax, given the options' names as the user knows them."""
    found, protocol, cures = evaluation.selection, evaluation.protocol, []
    if isinstance(protocol, Fleet):
        sparse = "These fixes are already sparse, so trips break at their longer gaps."
        cures += [f"For walks and round trips, lower {speed}."] * bool(found.too_slow)
        cures += [f"For short trips, lower {duration}."] * bool(found.too_short)
        cures += [f"Few trips survive {strict}."] * protocol.strict_split
        cures += [sparse] * evaluation.dataset.sparse
    return " ".join(["No trip is left to score.", selection_report(evaluation), *cures])


def too_few(drivers: Sequence[str]) -> str | None:
    """What the bootstrap would resample, such as "3 drivers", if that is too few to trust."""
    different = len(set(drivers))
    is_by_driver = 1 < different < len(drivers)
    count, noun = (different, "driver") if is_by_driver else (len(drivers), "trip")
    return counted(count, noun) if count < FEW_GROUPS else None

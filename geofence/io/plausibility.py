"""Notes on fixes that are hard to believe, or suggest a misread file. Nothing is changed."""

import numpy as np

from geofence.arrays import Array, run_starts
from geofence.geometry.projection import step_lengths_m
from geofence.io.cleaning import Fixes
from geofence.io.columns import Roles
from geofence.io.report import Kind, Report, quoted
from geofence.io.table import Table, factorized
from geofence.model.belief import JUMP_SLACK_M, POOR_M
from geofence.wording import length

AIRLINER_M_PER_S = 350.0
SAMPLE_FIXES = 2_000
LEAST_ZIGZAG_M = 200.0


def note_jumps(fixes: Fixes, starts: Array, table: Table, roles: Roles, report: Report) -> None:
    reach_m = AIRLINER_M_PER_S * np.diff(fixes.time_s)
    # Exact distances are slow, so this bound rules out most steps first.
    bound_m = 112_000 * (np.abs(np.diff(fixes.lon)) + np.abs(np.diff(fixes.lat)))
    steps = np.flatnonzero((bound_m > reach_m) & ~starts[1:])
    ends = np.column_stack([steps, steps + 1]).ravel()
    steps = steps[step_lengths_m(fixes.lon[ends], fixes.lat[ends])[::2] > reach_m[steps]]
    template = "Kept {} that could only be reached faster than an airliner flies. "
    if len(steps) > max(2, 0.2 * len(starts)):
        template += "Check that the coordinates are degrees, and choose the trip column. "
    template += (
        f"Replays and campaigns ignore such jumps of over {length(JUMP_SLACK_M)}, unless later "
        "fixes confirm them"
    )
    examples = table.examples(fixes.row[steps + 1], roles["lat"], roles["lon"])
    report.add(Kind.WARNING, template, len(steps), "fix", examples)


def note_poor_fixes(fixes: Fixes, table: Table, roles: Roles, report: Report) -> None:
    if "accuracy" in roles:
        template = (
            f"Kept {{}} with an accuracy worse than {length(POOR_M)}. Replays and campaigns ignore "
            "such fixes, unless they show a long move or the whole log is as coarse"
        )
        rows = fixes.row[fixes.accuracy_m > POOR_M]
        report.add(Kind.READ, template, len(rows), "fix", table.examples(rows, roles["accuracy"]))


def note_mixed_vehicles(fixes: Fixes, table: Table, roles: Roles, report: Report) -> None:
    """Several vehicles read as one make a zigzag, which the column that names them undoes."""
    fixes = fixes[np.arange(min(len(fixes.row), SAMPLE_FIXES))]
    mixed_m = _mean_step_m(fixes, fixes.log)
    if mixed_m < LEAST_ZIGZAG_M:
        return
    for name in (name for name in table.columns if name not in roles.values()):
        code, _ = factorized(table.columns[name].take(fixes.row))
        group = fixes.log * SAMPLE_FIXES + code
        if len(np.unique(group)) <= len(group) / 3 and _mean_step_m(fixes, group) < mixed_m / 4:
            report.add(
                Kind.WARNING,
                f"Positions jump to and fro between the values of {quoted(name)}. If those are "
                "different vehicles or people, choose it as the user column",
            )
            return


def _mean_step_m(fixes: Fixes, group: Array) -> float:
    order = np.argsort(group, kind="stable")
    steps_m = step_lengths_m(fixes.lon[order], fixes.lat[order])[~run_starts(group[order])[1:]]
    return float(steps_m.mean()) if len(steps_m) else 0.0

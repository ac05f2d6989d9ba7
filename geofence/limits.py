"""The largest input that is accepted. docs/formats.md lists these for users."""

from geofence.errors import InputError

FILE_BYTES = 200_000_000
ARCHIVE_FILES = 5_000
ARCHIVE_DEPTH = 3
NESTING_DEPTH = 100
FIXES = 5_000_000
FENCES = 10_000
FENCE_VERTICES = 10_000
FENCE_RADIUS_M = 2_000_000
CUTOFF_S = 36_000


def check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"Too many {what}: the limit is {limit:,}.")

"""What some tests need from outside. Without it they skip on a user's machine, and fail in CI."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_data(name):
    path = Path(os.environ.get("GEOFENCE_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        missing(f"{name} not found: set GEOFENCE_TEST_DATA to the folder with the real data")
    return path

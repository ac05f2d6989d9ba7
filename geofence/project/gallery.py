"""Ready scenarios on the simulated town. gallery_search.py picks them."""

from functools import cache

from geofence.evaluation.scenario import Scenario
from geofence.paths import DATA
from geofence.project.saved.scenario import parse_scenario

FOLDER = DATA / "scenarios"
TOO_EARLY = "lessons/too-early"  # For the Learn page alone.


@cache
def gallery() -> list[Scenario]:
    """In the order of their file names. The first is the opening example."""
    return [ready(path.stem) for path in sorted(FOLDER.glob("*.json"))]


@cache
def ready(name: str) -> Scenario:
    return parse_scenario((FOLDER / f"{name}.json").read_bytes())

"""Ready scenarios on the simulated town. gallery_search.py picks them."""

from functools import cache

from geofence.paths import DATA
from geofence.saved.scenario import Scenario, parse_scenario

FOLDER = DATA / "scenarios"


@cache
def gallery() -> list[Scenario]:
    """In the order of their file names. The first is the opening example."""
    return [parse_scenario(path.read_bytes()) for path in sorted(FOLDER.glob("*.json"))]

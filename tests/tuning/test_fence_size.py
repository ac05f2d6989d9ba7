import pytest

from geofence.analysis.tuning.fence_size import at_sizes, by_size, extent_m, resized
from geofence.analysis.tuning.study import Outcomes, trying
from geofence.decision.methods import PAPER, PASSIVE
from geofence.evaluation.runner import evaluate
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.present.sentences.tuning import size_text
from tests.builders import box, circle
from tests.tuning.fleets import (
    counts,
    replayed,
    straight,
    studied,
    turning_off,
)


def sizes_of(fence, trips):
    return by_size(
        Outcomes(evaluate(at_sizes(trying(studied(trips), [PAPER]), fence))),
        fence,
        PAPER,
        Settings(),
    )


def test_resizing_keeps_the_middle_and_the_shape():
    doubled, expected = resized(box(100, 400, -200, 200), 2), box(-50, 550, -400, 400)
    assert doubled.geometry.hausdorff_distance(expected.geometry) < 1e-6
    assert extent_m(doubled) == pytest.approx(1000, rel=1e-3)
    assert extent_m(resized(circle(0, 0, 150), 0.5)) == 75


def test_each_size_counts_what_a_replay_of_that_fence_counts():
    trips = turning_off(12)
    for size in sizes_of(circle(4000, 0, 203), trips):
        fence = circle(4000, 0, 203 * size.scale)
        assert size.visits == (1000 if fence.radius_m > 500 else 500)
        for method, outcome in (PAPER, size.outcome), (PASSIVE, size.passive):
            assert counts(outcome) == pytest.approx(replayed(trips, [fence], method, Settings()))


def test_sizes_that_would_be_no_fence_are_left_out():
    sizes = sizes_of(Fence.circle("Country", 40, 50, 900_000), straight(2))
    assert [size.scale for size in sizes] == [0.25, 0.5, 1]
    assert size_text(sizes, "radius", PAPER, "$").startswith("No trip visits")

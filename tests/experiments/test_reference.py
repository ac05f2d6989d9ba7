"""The paper's three methods on real trips, against a separate implementation of the protocol.

That one drew other random fixes, so values agree only to within their sampling error.
"""

import pytest

from geofence.decision.methods import PAPERS_THREE
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.evaluation.summary import summarise
from geofence.model.payoff import PRESETS
from tests.builders import evaluation_of

TOLERANCES = {"advertising": 0.3, "alert-zone": 0.8}
# Value per trip, scored (paper, once), of passive, gp and gp-mean.
PORTO = {
    "advertising": [(0.71, 0.94), (0.36, -0.30), (-0.14, -2.60)],
    "alert-zone": [(-9.79, -9.42), (-8.44, -11.65), (-6.60, -14.92)],
}
ANN_ARBOR = {
    "advertising": [(1.92, 2.03), (1.48, 0.87), (1.30, -0.83)],
    "alert-zone": [(-2.78, -2.60), (-2.35, -4.91), (-1.32, -7.53)],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "repeats", "trips", "entered", "reference"),
    [("porto", 2, 351, 11.6, PORTO), ("ann_arbor", 1, 1350, 7.3, ANN_ARBOR)],
    ids=["Porto", "Ann Arbor"],
)
def test_values_agree(request, data, repeats, trips, entered, reference):
    loaded, both = request.getfixturevalue(data), tuple(PRESETS.values())
    run = evaluate(evaluation_of(loaded, PAPERS_THREE, Fleet(repeats=repeats), also=both))
    assert len(run.pieces) == trips
    for preset, payoff in PRESETS.items():
        for summary, expected in zip(summarise(run, payoff), reference[preset], strict=True):
            found = summary.value["paper"].mean, summary.value["once"].mean
            assert found == pytest.approx(expected, abs=TOLERANCES[preset]), summary.method
            assert summary.visits == pytest.approx(entered, abs=0.1)

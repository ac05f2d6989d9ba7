import numpy as np
import pytest

from geofence.analysis.experiments import claims
from geofence.decision.methods import PAPER, PASSIVE
from geofence.evaluation.description import Result
from geofence.evaluation.measures import COLUMNS
from geofence.evaluation.scoring import Count
from tests.builders import drive_east, evaluation_of

ASKED = evaluation_of([drive_east(id=f"t{n}", user=f"u{n}") for n in range(20)], [PASSIVE])
PIECES = ASKED.pieces


def judged(extra_hits):
    """On made-up tallies in which only gp-mean differs, by `extra_hits(point)` per trip."""
    runs = {}
    for point, asked in claims.claim_evaluations(ASKED).items():
        tallies = np.zeros((len(PIECES), 1, 2, 3, COLUMNS))
        tallies[..., [Count.HITS, Count.ENTERED]] = 5, 10
        tallies[:, 0, :, asked.scored_methods.index(PAPER), Count.HITS] += np.c_[extra_hits(point)]
        runs[point] = Result(asked, PIECES, tallies)
    return {claim.statement: found["alert-zone"] for claim, found in claims.judge(runs, "once")}


def verdicts(extra_hits):
    return {said: claims.verdict(found, len(PIECES)) for said, found in judged(extra_hits).items()}


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [([1], claims.HOLDS), ([-1], claims.FAILS), ([1, -1] * 10, claims.UNCLEAR)],
)
def test_the_verdict_follows_the_interval(extra, verdict):
    assert verdicts(lambda _: extra)["The GP with trend beats Passive Wait"] == verdict


@pytest.mark.parametrize(
    ("boosted", "statement", "verdict"),
    [
        (("rate", 0.25), "The gain is larger when fixes are rare", claims.HOLDS),
        (("rate", 4), "The gain is larger when fixes are rare", claims.FAILS),
        (("rate", 4), "With frequent fixes, forecasting adds little", claims.FAILS),
        (("rate", 0.25), "With frequent fixes, forecasting adds little", claims.HOLDS),
        (("epsilon", 0.1), "A longer forecast earns more", claims.HOLDS),
        (("cell", 2500), "The gain is larger for small fences", claims.FAILS),
        (("lookback", 600), "Looking back too far hurts", claims.FAILS),
        (("sigma", 500), "It still wins with very noisy fixes", claims.HOLDS),
        (("kernel", "matern-3/2"), "The kernel hardly matters", claims.FAILS),
        (("sigma", 500), "The kernel hardly matters", claims.HOLDS),
    ],
)
def test_each_claim_reads_its_own_runs(boosted, statement, verdict):
    assert verdicts(lambda point: [float(point == boosted)])[statement] == verdict


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [([-4], claims.FAILS), ([-0.2], claims.HOLDS), ([-3, 3] * 10, claims.UNCLEAR)],
)
def test_adding_little_shows_the_gain_itself_and_is_not_said_of_a_large_loss(extra, verdict):
    found = judged(lambda _: extra)["With frequent fixes, forecasting adds little"]
    assert (found.figure.mean, found.limit) == pytest.approx((np.mean(extra), 0.5))
    assert claims.verdict(found, len(PIECES)) == verdict


def test_a_smaller_loss_is_not_a_larger_gain():
    found = verdicts(lambda point: [-4 if point == ("rate", 4) else -1])
    assert found["The gain is larger when fixes are rare"] == claims.SMALLER_LOSS

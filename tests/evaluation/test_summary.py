import numpy as np
import pytest
from scipy.stats import bootstrap

from geofence.decision.methods import PAPER, PASSIVE
from geofence.evaluation.description import Result
from geofence.evaluation.measures import COLUMNS
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.scoring import Count
from geofence.evaluation.summary import Bootstrap, Estimate, summarise
from tests.builders import evaluation_of
from tests.engine.world import TRIPS

VALUES = np.random.default_rng(0).exponential(size=60)
NAMES = [f"driver {n}" for n in range(60)]


def test_the_interval_agrees_with_scipys_bootstrap():
    theirs = bootstrap([VALUES], np.mean, method="percentile", random_state=0).confidence_interval
    assert Bootstrap(NAMES)(VALUES) == pytest.approx((VALUES.mean(), *theirs), abs=0.04)


def test_repeating_each_drivers_trip_does_not_narrow_the_interval():
    assert Bootstrap(NAMES * 9)(np.tile(VALUES, 9)) == pytest.approx(Bootstrap(NAMES)(VALUES))


def test_one_drivers_trips_are_resampled_instead():
    assert Bootstrap(["only"] * 60)(VALUES) == pytest.approx(Bootstrap(NAMES)(VALUES), abs=0.05)


def test_very_many_drivers_give_the_normal_interval():
    values = np.random.default_rng(1).normal(size=10_000)
    _, low, high = Bootstrap([str(n) for n in range(len(values))])(values)
    assert high - low == pytest.approx(2 * 1.96 / 100, rel=0.15)


def test_one_trip_has_no_interval_and_no_verdict():
    estimate = Bootstrap(["only"])(np.array([2.0]))
    assert (estimate.text(), estimate.sign) == ("2.00", 0)


def test_an_estimate_has_a_sign_only_if_its_interval_excludes_zero():
    assert [Estimate(*e).sign for e in [(2, 1, 3), (1, 0, 2), (-2, -3, -1)]] == [1, 0, -1]
    assert Estimate(1, -0.5, 2).text(sign=True) == "+1.00 (−0.50 to +2.00)"


def test_a_summary_worked_by_hand():
    tallies = np.zeros((4, 2, 1, 2, COLUMNS))
    paper, passive = tallies[:, :, 0, 0], tallies[:, :, 0, 1]
    passive[..., Count.HITS] = [[0], [10], [20], [30]]
    paper[..., Count.HITS] = passive[..., Count.HITS] + [2, 4]
    paper[..., [Count.FALSE_ACTS, Count.MISSES, Count.PAPER_HITS, Count.DELAY_S]] = 4, 2, 7, 90
    asked = evaluation_of(TRIPS[:4], [PAPER, PASSIVE], Fleet())
    first, second = summarise(Result(asked, asked.pieces, tallies))

    assert (first.hits, first.false_acts, first.misses, first.delay_s) == (18, 4, 2, 5)
    assert (first.value["once"].mean, first.value["paper"].mean) == (18 - 1 - 1, 7)
    assert (first.acts.mean, first.paper_acts.mean) == (22, 7)
    # The trips differ widely, but the gain is paired and is the same on each.
    assert first.value["once"].high - first.value["once"].low > 10
    assert first.gain["once"] == pytest.approx((1, 1, 1))
    assert second.gain["once"] == (0, 0, 0)

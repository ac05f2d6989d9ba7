from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geofence.errors import InputError
from geofence.model.business import BusinessFigures
from geofence.model.payoff import PRESETS, Payoff
from geofence.present.sentences.tuning import arithmetic
from geofence.wording import compact, price, total

BAKERY = BusinessFigures(
    conversion_value=40, response_rate=0.03, message_cost=0.008, annoyance_cost=0.3, miss_cost=2
)


def test_the_defaults_are_the_advertising_preset():
    assert BusinessFigures().payoff == PRESETS["advertising"]


def test_a_worked_example_with_its_arithmetic():
    assert BAKERY.payoff == Payoff(alpha=-2, beta=1.192, delta=-0.308)
    assert arithmetic(BAKERY, "€") == {
        "beta": "€40.00 conversion × 3% respond − €0.008 message",
        "delta": "−(€0.008 message + €0.30 annoyance)",
        "alpha": "−(€2.00 for a visit with no message)",
    }


@given(st.floats(-1000, 0), st.floats(0, 1000), st.floats(-1000, 0))
def test_figures_can_follow_any_usual_matrix(alpha, beta, delta):
    figures = BAKERY.matching(Payoff(alpha, beta, delta))
    assert astuple(figures.payoff) == pytest.approx((alpha, beta, delta), abs=1e-8)
    assert figures.response_rate == BAKERY.response_rate


def test_following_a_matrix_changes_only_what_it_must():
    alert = BusinessFigures().matching(PRESETS["alert-zone"])
    assert alert == BusinessFigures(miss_cost=2)


@pytest.mark.parametrize("payoff", [Payoff(alpha=1), Payoff(delta=0.1), Payoff(beta=-1)])
def test_no_figures_give_an_odd_matrix(payoff):
    assert BAKERY.matching(payoff) is None


@pytest.mark.parametrize("bad", [{"response_rate": 5}, {"miss_cost": -1}, {"miss_cost": None}])
def test_impossible_figures_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad)).replace("_", " ")):
        BusinessFigures(**bad)


def test_amounts_read_well():
    assert [price(a, "$") for a in (0, -0.25, 1200, 0.0075)] == [
        "$0.00",
        "−$0.25",
        "$1,200.00",
        "$0.0075",
    ]
    assert [total(a, "£", sign=True) for a in (0, 1234.5678, -2.5, -0.001)] == [
        "£0",
        "+£1,235",
        "−£2.50",
        "£0",
    ]
    assert total(-20, "CHF") == "−CHF 20"
    assert [compact(a, "¥") for a in (9999, 12_549, 999_900)] == ["¥9,999", "¥12.5k", "¥1M"]

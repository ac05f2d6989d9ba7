import pandas as pd

from geofence.analysis.experiments.sweeps import VARIABLES
from geofence.present.sentences import experiments as findings


def table(*rows):
    """Rows are (method, setting, gain); each interval reaches 0.5 either way."""
    frame = pd.DataFrame([("passive:threshold", 1, 0), *rows], columns=["method", "at", "gain"])
    return frame.assign(value=frame.gain, gain_low=frame.gain - 0.5, gain_high=frame.gain + 0.5)


def test_a_comparison_names_the_winner_and_who_loses_to_passive_wait():
    sentence = findings.comparison(table(("kalman:lookahead", 1, 2), ("gp:threshold", 1, -1)))
    assert sentence == (
        "Kalman + look-ahead earns most, 2.00 a trip more than Passive Wait; "
        "Passive Wait clearly beats Plain GP."
    )


def test_a_lead_within_its_interval_is_not_called_a_win():
    assert "no clear gain" in findings.comparison(table(("gp:threshold", 1, 0.4)))


def test_a_sweep_says_where_forecasting_gains_nothing():
    rows = table(("gp:threshold", 1, 3), ("gp:threshold", 8, 0.1))
    assert findings.sweep(rows, VARIABLES["rate"]) == (
        "The largest gain over Passive Wait is 3.00 a trip, by Plain GP at 1; "
        "at 8 forecasting brings no clear gain."
    )

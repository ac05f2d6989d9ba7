import json
import re
from dataclasses import replace

import pytest

from geofence.cli import main
from geofence.datasets.town import load_town
from geofence.decision.methods import PAPER, PASSIVE
from geofence.model.payoff import Payoff
from geofence.model.settings import Settings
from geofence.paths import DATA
from geofence.project.saved.scenario import dump_scenario, parse_scenario
from geofence.ui.tune.payoffs import QUESTIONS
from tests.builders import box, drive_east
from tests.pages.tuning import (
    FENCES,
    SPARSE,
    TRIPS,
    cards,
    enter,
    markdown,
    named,
    opened,
    press,
    ran,
    settings_of,
    show,
    shown_counts,
    text,
)
from tests.tuning.fleets import SHOP, replayed, straight


def test_business_figures_become_the_matrix_with_the_arithmetic_shown():
    app = enter(opened(currency="€", view="Compare"), "Value of a conversion", 80.0)
    enter(app, "Response rate", 2.5)
    enter(app, "Cost of annoying", 0.45)
    assert settings_of(app).payoff == Payoff(alpha=-0.5, beta=1.95, delta=-0.5)
    assert "€80.00 conversion × 2.5% respond − €0.05 message" in cards(app)
    assert "17% likely" in cards(app)  # 0.5 / (0.5 + 1.95 + 0.5)


def test_business_figures_are_saved_with_the_scenario_or_else_worked_back():
    app = enter(opened(view="Compare"), "Cost of a message", 0.11)
    saved = parse_scenario(dump_scenario(app.session_state.workspace.scenario))
    assert saved.business.message_cost == 0.11 and "worked back" not in text(app)
    assert "worked back" in text(opened(view="Compare", payoff=Payoff(beta=3)))


def test_payoffs_move_the_counts_and_refit_nothing_above_the_lowest_threshold_yet(forecasts_made):
    app = opened()
    before = shown_counts(app)
    assert forecasts_made.index("Kalman") > 0 == forecasts_made.index("GaussianProcess")
    enter(app, "Value of a conversion", 1000.0)  # A threshold of 0.5%.
    forecasts_made.clear()
    enter(app, "Value of a conversion", 21.0)
    ran(named(app.button_group, "Enter payoffs as").set_value("Direct entry"))
    ran(named(app.select_slider, "False act").set_value(-5.0))
    for view in "Trade-off", "Threshold", "Who wins", "Outcomes":
        show(app, view)
    assert forecasts_made == []
    expected = replayed(TRIPS, FENCES, PAPER, Settings(payoff=Payoff(delta=-5)))
    assert before != shown_counts(app) == pytest.approx(expected, abs=0.5)


def test_the_page_and_the_command_give_the_same_counts(capsys):
    town = [str(DATA / "town_trips.csv.gz"), f"--fences={DATA / 'town_fences.geojson'}"]
    assert main(["evaluate", *town, "--protocol=whole-trip", "--method=gp-mean", "--json"]) == 0
    [printed] = json.loads(capsys.readouterr().out)["results"]
    expected = [1000 * printed[name] for name in ("hits", "false_acts", "misses")]
    assert shown_counts(opened(load_town().trips)) == pytest.approx(expected)


def test_a_pinned_matrix_is_compared_by_outcomes_and_can_be_restored():
    app = enter(press(opened(view="Compare"), "Pin these"), "Cost of annoying", 20.0)
    assert re.search(r"\d+ fewer false acts", text(app))
    assert list(app.table[0].value.columns[1:]) == ["Hits", "False acts", "Misses"]
    press(enter(app, "Cost of a message", 0.6), "Use the pinned")
    figures = [named(app.number_input, n).value for n in ("Value of", "Cost of a me", "Cost of an")]
    assert settings_of(app).payoff == Payoff() and figures == [21, 0.05, 0.2]


def test_the_best_threshold_can_be_taken_and_dropped():
    app = press(opened(view="Threshold"), "Act above")
    assert settings_of(app).threshold is not None and "A tuned threshold" in cards(app)
    assert settings_of(press(app, "Drop the tuned")).threshold is None


def test_every_view_says_when_a_tuned_threshold_overrides_the_figures():
    app = press(opened(view="Compare", threshold=0.6), "Pin these")
    enter(app, "Cost of annoying", 2.0)
    for view in [
        view for view in QUESTIONS if view != "Fine-tune"
    ]:  # That one tries them all anew.
        shown = show(app, view).main
        assert any("tuned" in each.value for each in [*shown.markdown, *shown.caption]), view


def test_advice_can_be_used_and_goes_stale_when_the_figures_change():
    app = press(opened(straight(), (SHOP,), view="Fine-tune"), "Find the best")
    advised = app.main.subheader[0].value
    press(app, "Use this")
    assert advised == f"Use {app.session_state.workspace.scenario.methods[0].label}"
    assert named(app.button, "In use").disabled
    assert "Find the best again" in text(enter(app, "Cost of a miss", 3.0))
    assert not any("settings" in button.label for button in app.get("download_button"))


def test_passive_wait_is_kept_when_it_misses_nothing():
    trips = [drive_east(60, id=f"t{n}") for n in range(10)]
    app = opened(trips, (box(205, 405),), view="Fine-tune", rate_per_min=12, keep_all=True)
    assert press(app, "Find the best").main.subheader[0].value == "Keep Passive Wait"
    assert shown_counts(app) == [1000, 0, 0]
    assert press(app, "Use this").session_state.workspace.scenario.methods == (PASSIVE, PAPER)


def test_a_sample_can_be_enlarged(monkeypatch):
    monkeypatch.setattr("geofence.ui.tune.context.USUAL_SAMPLE", 5)
    app = opened(view="Threshold")
    assert "a sample of 5 of 16 trips" in text(app)
    assert "on all 16 trips" in text(ran(named(app.toggle, "Measure more").set_value(True)))


@pytest.mark.parametrize(
    ("trips", "fences", "said"),
    [
        (straight(2), (), "You have no fences yet"),
        (straight(2), (box(0, 100, 9000, 9100),), "No measured trip visits your fences"),
        (straight(1), (SHOP,), "rest on only 1 trip"),
        ([replace(trip, user="me") for trip in straight(3)], (SHOP,), "rest on only 3 trips"),
        (SPARSE, (SHOP,), "is a guess"),
    ],
    ids=["no fences", "far fences", "one trip", "one driver", "sparse"],
)
def test_every_view_of_thin_data_says_what_it_rests_on(trips, fences, said):
    app = opened(trips, fences)
    for view in QUESTIONS:
        assert said in text(show(app, view))
        assert not re.search(r"\b(nan|inf)\b", text(app))
    assert "needs at least 10 trips" in text(press(app, "Find the best"))


@pytest.mark.parametrize(
    ("payoff", "said"), [(Payoff(delta=0.1), "always acts"), (Payoff(beta=-1), "never acts")]
)
def test_a_matrix_with_nothing_to_tune_is_explained(payoff, said):
    app = opened(payoff=payoff)
    assert said in app.main.warning[0].value and not app.metric


def test_the_currency_stays_text():
    app = opened(straight(2), (SHOP,), "<i>*$")
    assert "&lt;i&gt;*$1.00" in cards(app)
    assert "<i>" not in markdown(app) + str(app.table[0].value.values)


def test_single_trips_ignore_the_campaigns_rules_and_fine_tuning_keeps_them():
    plain = shown_counts(opened(straight(), (SHOP,)))
    app = opened(straight(), (SHOP,), lead_s=60, cap_per_day=1)
    assert shown_counts(app) == plain and "without your campaign's rules" in text(app)
    press(press(show(app, "Fine-tune"), "Find the best"), "Use this")
    assert (settings_of(app).lead_s, settings_of(app).cap_per_day) == (60, 1)
    assert named(app.button, "In use").disabled

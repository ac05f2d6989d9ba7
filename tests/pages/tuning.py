"""Drives the Tune payoffs page without a browser."""

import re

from streamlit.testing.v1 import AppTest

from geofence.datasets.town import load_town
from geofence.decision.methods import PAPER, PASSIVE
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.thinning import as_recorded
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings
from geofence.project.project import Project
from geofence.project.workspace import Workspace
from geofence.ui.tune.page import VIEWS
from tests.builders import drive_east
from tests.needs import ROOT

TRIPS, FENCES = load_town().trips[:16], load_town().fences
SPARSE = [drive_east(1200, step=120, id=f"t{n}") for n in range(3)]


def opened(trips=TRIPS, fences=FENCES, currency="$", view="Outcomes", **settings):
    dataset = Dataset("mine", tuple(trips))
    chosen = Settings(**settings)
    chosen = as_recorded(chosen, trips) if dataset.sparse else chosen
    scenario = Scenario(dataset, trips[0].id, fences, chosen, (PAPER, PASSIVE), currency=currency)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
    app.session_state.workspace = Workspace(Project(scenario))
    app.session_state.remembered = (
        {"tune_view": view} if view in VIEWS else {"tune_view": "Payoffs", "payoff_question": view}
    )
    return ran(app.switch_page("pages/1_Tune_payoffs.py"))


def ran(widget):
    app = widget.run()
    assert not app.exception and not app.error
    return app


def named(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def press(app, label):
    return ran(named(app.button, label).click())


def show(app, view):
    if view in VIEWS:
        return ran(named(app.button_group, "View").set_value(view))
    return ran(named(app.selectbox, "Question").set_value(view))


def enter(app, label, figure):
    return ran(named(app.number_input, label).set_value(figure))


def markdown(app):
    kinds = app.markdown, app.caption, app.info, app.warning, app.subheader
    return "\n".join(element.value for kind in kinds for element in kind)


def text(app):
    return markdown(app).replace("\\", "")


def html(app, start):
    bodies = (element.proto.body for element in app.get("html"))
    return next(body for body in bodies if body.startswith(start))


def cards(app):
    return html(app, '<div class="stakes"')


def shown_counts(app):
    return [float(re.sub(r"[\\,]", "", metric.value)) for metric in app.metric[:3]]


def settings_of(app):
    return app.session_state.workspace.settings

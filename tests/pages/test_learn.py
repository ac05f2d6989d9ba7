from itertools import product

import pytest
from streamlit.testing.v1 import AppTest

from geofence.present.lessons import LESSONS
from tests.needs import ROOT


def opened(step):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params["step"] = str(step)
    return app.switch_page("pages/3_Learn.py").run()


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


@pytest.mark.parametrize("step", range(1, len(LESSONS) + 1))
def test_each_step_at_the_extremes_of_its_controls(step):
    app, lesson = opened(step), LESSONS[step - 1]
    assert app.header[0].value == lesson.title
    assert not app.expander[0].proto.expanded
    for values in product(*([c.stops[0], c.stops[-1]] for c in lesson.controls)):
        widgets = {w.label: w for w in [*app.select_slider, *app.selectbox, *app.button_group]}
        for control, value in zip(lesson.controls, values, strict=True):
            widgets[control.label].set_value(value)
        app.run()
        assert not app.exception and not app.error
        expected = lesson.show(*values).formulas
        assert [formula.value.strip("$\n") for formula in app.latex] == expected
    press(app, "Try it in Replay")
    assert not app.exception and not app.error
    assert app.session_state.workspace.settings == lesson.show(*values).scenario.settings


def test_next_and_back_keep_what_was_set():
    app = opened("nonsense")
    app.select_slider[0].set_value(4.0).run()
    assert press(app, "Next").header[0].value == LESSONS[1].title
    assert press(app, "Back").select_slider[0].value == 4


def test_replay_opens_with_the_steps_settings_and_sets_work_aside():
    app = opened(2)
    workspace = app.session_state.workspace
    workspace.tune(sigma_m=50.0)
    work = workspace.scenario
    app.select_slider[0].set_value(-2.0).run()
    press(app, "Try it in Replay")
    assert not app.exception
    assert (workspace.settings.payoff.alpha, workspace.settings.sigma_m) == (-2, 3)
    press(app.switch_page("app.py").run(), "Back to my work")
    assert workspace.scenario == work

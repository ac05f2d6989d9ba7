"""The parts of the Learn page."""

import re
from typing import Any

import streamlit as st

from geofence.learn import LESSONS
from geofence.learn.lesson import Control, Exhibit, Lesson
from geofence.ui import widgets
from geofence.ui.shell import PAGES
from geofence.ui.workspace import Workspace

STEPS = range(1, len(LESSONS) + 1)
# Larger type, for the back of a room.
STYLE = """<style>
.st-key-idea p { font-size: clamp(1rem, 1.3vw, 1.35rem); }
.st-key-beside [data-testid="stMarkdown"] p { font-size: clamp(1rem, 1.15vw, 1.2rem); }
.st-key-idea h2 { padding: 0 0 0.7rem; }
.st-key-formulas { font-size: clamp(0.8rem, 1.15vw, 1.25rem); }
.st-key-formulas [data-testid="stMarkdownContainer"] { font-size: inherit; margin: 0; }
.st-key-formulas .katex-display { margin: 0; padding: 0.3em 0; }
</style>"""


def choose_lesson() -> Lesson:
    """The row of steps. The address keeps the step, so that a teacher can link to one."""
    st.html(STYLE)
    linked = {str(step): step for step in STEPS}.get(st.query_params.get("step", ""), 1)
    step = widgets.remembered("lesson", linked)
    step.change(step.value)
    st.query_params["step"] = str(step.value)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        widgets.choice(
            "Step",
            step,
            STEPS,
            format_func=lambda number: f"{number} {LESSONS[number - 1].name}",
            label_visibility="collapsed",
            width="stretch",
        )
        for label, target in ("Back", step.value - 1), ("Next", step.value + 1):
            st.button(label, on_click=step.change, args=(target,), disabled=target not in STEPS)
    return LESSONS[step.value - 1]


def introduce(lesson: Lesson) -> None:
    with st.container(key="idea", gap="xsmall"):
        st.header(lesson.title, anchor=False)
        st.markdown(lesson.idea)


def ask(lesson: Lesson) -> Exhibit:
    """Draws the controls, and gives what they lead to."""
    return lesson.show(**{control.name: _control(lesson, control) for control in lesson.controls})


def _control(lesson: Lesson, control: Control) -> Any:
    binding = widgets.remembered(f"lesson_{lesson.name}_{control.name}", control.default)
    if isinstance(control.default, int | float):
        return widgets.slider(control.label, binding, control.stops, format_func=control.wording)
    widget = widgets.choice if len(control.stops) == 2 else widgets.select
    return widget(control.label, binding, control.stops, format_func=control.wording)


def show(exhibit: Exhibit, lesson: Lesson) -> None:
    widgets.chart(exhibit.figure, f"picture_{lesson.name}")
    with st.container(key="formulas", gap=None):
        for formula in exhibit.formulas:
            st.latex(formula)


def read_out(exhibit: Exhibit) -> None:
    st.markdown(re.sub(r"(?<=\d) (?=[sm]\b)", "\u00a0", exhibit.reading))  # Units stay attached.


def quiz(lesson: Lesson) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Question.** {lesson.question}")
        with st.expander("Show the answer", key=f"answer_{lesson.name}"):
            st.markdown(lesson.answer)


def replay_button(workspace: Workspace, lesson: Lesson, exhibit: Exhibit) -> None:
    if st.button("Try it in Replay", icon=":material/play_arrow:", type="primary", width="stretch"):
        workspace.open(exhibit.scenario)
        st.switch_page(PAGES["Replay"])
    st.caption(f"{lesson.in_replay} The drive is simulated, and picked to show the idea.")

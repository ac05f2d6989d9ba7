"""The method in ten short steps."""

import streamlit as st

from geofence.ui.learn import page as learn
from geofence.ui.shell import start_page

workspace = start_page("Learn")
lesson = learn.choose_lesson()
learn.introduce(lesson)

picture, beside = st.columns([2.2, 1], gap="medium")
with beside, st.container(key="beside"):
    exhibit = learn.ask(lesson)
    learn.read_out(exhibit)
    learn.quiz(lesson)
    learn.replay_button(workspace, lesson, exhibit)
with picture:
    learn.show(exhibit, lesson)

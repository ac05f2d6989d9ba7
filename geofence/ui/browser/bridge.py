"""Sends the project to the browser's storage, and takes back what that holds."""

from pathlib import Path

import streamlit as st

from geofence.errors import InputError
from geofence.io.document import Json
from geofence.present.sentences import work as words
from geofence.ui.modules import mount, served
from geofence.ui.session import Session, forget
from geofence.ui.widgets import guarded, plain, tell

KEY = "browser"
_address = served(Path(__file__).with_name("web"))


def connect(session: Session) -> None:
    workspace = session.workspace
    session.runs += 1
    message = session.keeper.message(workspace.work, is_untouched=workspace.is_untouched)
    message |= {"forget": session.has_forgotten}
    shows_work = not (workspace.detour or workspace.is_untouched)
    with st.container(key="bridge"):
        mount(
            KEY,
            _address("page.js"),
            {"run": session.runs, "showsWork": shows_work, "keeping": message},
            on_said_change=guarded(_hear, session),
        )


def _hear(session: Session) -> None:
    said = st.session_state[KEY].get("said") or {}
    if said.get("session") != session.keeper.session:
        return
    match said.get("kind"):
        case "offer":
            _take(session, said)
        case "resend":
            session.keeper.resend()
        case "refused":
            session.keeper.fault = words.NOT_STORED
        case "forgotten":
            forget(in_browser=False)


def _take(session: Session, offer: Json) -> None:
    if offer["id"] == session.keeper.taken:  # The browser repeats itself until it hears back.
        return
    try:
        project = session.keeper.take(offer, session.workspace.work)
    except InputError as error:
        project, session.keeper.fault = None, words.unreadable(plain(str(error)))
    if offer["first"]:
        if project and offer.get("isOwnAddress"):  # It may be older than the project.
            session.link = {}
        session.begin(project)
        if session.keeper.lacks_trips:
            tell(words.TRIPS_WERE_LEFT_OUT)
    elif project:
        session.workspace.follow(project)
        tell("Your project has changed in another tab, and this one has followed.")

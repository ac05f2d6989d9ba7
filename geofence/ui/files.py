"""What an upload box remembers: the files that it could not load, and why."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from geofence.errors import InputError
from geofence.io import Source
from geofence.io.options import Header
from geofence.present.sentences.work import replaced_text
from geofence.project.opening import open_or_upload
from geofence.project.uploads import Upload
from geofence.project.workspace import Workspace
from geofence.ui.widgets import tell


@dataclass
class Box:
    """It takes files for `subject`, unless they say that they are something else.

    A `failed` upload is kept, so that it can be read again with the answer to its `problem`.
    """

    name: str
    subject: str
    failed: Upload | None = None
    problem: InputError | None = None
    attempts: int = 0

    def take(self, workspace: Workspace, sources: tuple[Source, ...]) -> None:
        self.dismiss()
        self.attempts += 1
        before = workspace.work
        try:
            found = open_or_upload(workspace, self.subject, sources)
        except InputError as error:
            self.problem = error.with_traceback(None)
            return
        if isinstance(found, Upload):
            self._load(workspace, found)
        if not self.problem:
            kind = found.subject if isinstance(found, Upload) else found
            opened = "" if kind == self.name else f"Opened the {kind}."
            tell(f"{opened} {replaced_text(before, workspace.work)}".strip())

    def correct(
        self, workspace: Workspace, upload: Upload, option: str, value: Any, header: Header = ()
    ) -> None:
        try:
            value = float(value) if option == "radius_m" and value is not None else value
        except ValueError:
            raise InputError("Give the radius as a number of metres, such as 150.") from None
        self._load(workspace, upload.corrected(option, value, header))

    def dismiss(self) -> None:
        self.failed = self.problem = None

    def _load(self, workspace: Workspace, upload: Upload) -> None:
        self.attempts += 1
        try:
            workspace.load(upload)
        except InputError as error:
            self.failed, self.problem = upload, error.with_traceback(None)
        else:
            self.dismiss()


def box_for(name: str) -> Box:
    """`name` is "trips", "fences" or "saved"."""
    box = Box(name, "fences" if name == "fences" else "trips")
    return st.session_state.setdefault(f"{name}_box", box)

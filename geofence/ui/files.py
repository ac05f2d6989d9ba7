"""A visitor's uploaded files, and how they were read. All of it stays in their session."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from geofence.errors import InputError
from geofence.io import Loaded, ReadOptions, Source, load_fences, load_trips
from geofence.io.encoding import tidy
from geofence.model.dataset import Dataset
from geofence.project.workspace import Workspace
from geofence.wording import counted


@dataclass(frozen=True)
class Attempt:
    sources: tuple[Source, ...]
    options: ReadOptions

    @property
    def title(self) -> str:
        [first, *others] = self.sources
        return counted(len(self.sources), "file") if others else tidy(first.name)


@dataclass
class Uploads:
    """Of "trips" or of "fences": the latest that loaded, and the latest attempt if it failed.

    The files are kept so that they can be read again with other options.
    """

    subject: str
    good: Attempt | None = None
    loaded: Loaded | None = None
    dataset: Dataset | None = None
    failed: Attempt | None = None
    problem: InputError | None = None
    attempts: int = 0

    def load(self, workspace: Workspace, attempt: Attempt) -> None:
        """The workspace changes only if all goes well."""
        self.attempts += 1
        try:
            if self.subject == "trips":
                loaded = load_trips(attempt.sources, attempt.options)
                dataset = Dataset(attempt.title, tuple(loaded.trips))
                workspace.use_dataset(dataset)
                self.dataset = dataset
            else:
                loaded = load_fences(attempt.sources, attempt.options)
                workspace.use_fences(loaded.fences)
        except InputError as error:
            self.failed, self.problem = attempt, error.with_traceback(None)
        else:
            self.good, self.loaded = attempt, loaded
            self.dismiss()

    def reread(self, workspace: Workspace, attempt: Attempt, option: str, value: Any) -> None:
        try:
            value = float(value) if option == "radius_m" and value is not None else value
            options = replace(attempt.options, **{option: value})
        except InputError:
            raise
        except ValueError:
            raise InputError("Give the radius as a number of metres, such as 150.") from None
        self.load(workspace, replace(attempt, options=options))

    def dismiss(self) -> None:
        self.failed = self.problem = None

    def in_use(self, workspace: Workspace) -> Loaded | None:
        """What was loaded, unless other trips or edited fences have taken its place."""
        if self.subject == "trips":
            return self.loaded if self.dataset is workspace.dataset else None
        same = self.loaded and tuple(self.loaded.fences) == workspace.fences
        return self.loaded if same else None


def uploads_of(subject: str) -> Uploads:
    return st.session_state.setdefault(f"uploaded_{subject}", Uploads(subject))

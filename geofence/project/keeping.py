"""Keeps a project in the visitor's own browser. ui/browser/web/keeping.js is the other end.

The server remembers nothing between sessions, and has no name by which to ask for a project.
"""

import hashlib
import uuid
from dataclasses import replace
from typing import Any

from geofence.datasets.town import load_town
from geofence.io.document import Json, compact, joined
from geofence.project.project import Project
from geofence.project.saved.project import Encoder, Entries, parse_project, size_bytes

# It comes back in one message, escaped, and Streamlit takes up to 25 MB.
MOST_BYTES = 20_000_000
LEFT_OUT = "trips_left_out"


class Keeper:
    """Each entry is sent once, and named by its stamp from then on. `slot` is where it is kept.

    `left_out` is what is too large: "", "trips" or "everything". `fault` is why nothing is kept.
    `lacks_trips` says that the project came back without its own trips.
    """

    def __init__(self, slot: str, *, is_waiting: bool) -> None:
        self.slot, self.is_waiting = slot, is_waiting
        self.left_out = self.fault = ""
        self.lacks_trips = False
        self.session, self.taken = uuid.uuid4().hex, ""
        self._encoder, self._tripless_encoder = Encoder(), Encoder()
        self._is_keeping = False
        self._stamped: dict[str, tuple[str, str]] = {}
        self._sent: dict[str, str] = {}

    def message(self, project: Project, *, is_untouched: bool) -> Json:
        """For the browser. Nothing is stored for someone who has only looked."""
        self._is_keeping |= not is_untouched
        header = {"session": self.session, "slot": self.slot, "taken": self.taken}
        if self.is_waiting or self.fault or not self._is_keeping:
            return header | {"waiting": self.is_waiting}
        entries = self._fitting(project)
        if entries is None:
            return header
        self._stamped = {name: self._stamp(name, text) for name, text in entries.items()}
        stamps = {name: stamp for name, (_, stamp) in self._stamped.items()}
        new = {name: text for name, text in entries.items() if self._sent.get(name) != stamps[name]}
        self._sent = stamps
        return header | {"stamps": stamps, "entries": new}

    def resend(self) -> None:
        self._sent = {}

    def take(self, offer: Json, work: Project) -> Project | None:
        """The project that the browser holds, if any, with the trips of `work` if it lacks them.

        One that cannot be opened raises. Set `fault` then, or it would be overwritten.
        """
        self.taken, self.is_waiting = offer["id"], False
        entries: Entries = offer["entries"]
        self._sent = {name: _digest(text) for name, text in entries.items()}
        if not entries:
            return None
        project = parse_project(joined(entries))
        self._is_keeping, self.lacks_trips = True, LEFT_OUT in entries
        return _with_own_trips(project, work) if self.lacks_trips and self.left_out else project

    def _fitting(self, project: Project) -> Entries | None:
        entries = self._encoder.entries(project, MOST_BYTES)
        self.left_out = ""
        self.lacks_trips &= project.own_trips is None
        if size_bytes(entries) > MOST_BYTES and project.own_trips:
            self.left_out = "trips"
            entries = self._tripless_encoder.entries(_without_own_trips(project), MOST_BYTES)
        if self.left_out or self.lacks_trips:  # Another tab may still have them.
            entries[LEFT_OUT] = compact(True)
        if size_bytes(entries) > MOST_BYTES:
            self.left_out = "everything"
            return None
        return entries

    def _stamp(self, name: str, text: str) -> tuple[str, str]:
        known = self._stamped.get(name)
        return known if known and known[0] == text else (text, _digest(text))


def slot_for(start: Project | None) -> str:
    """Work on what the server was started with is kept apart, so that neither hides the other."""
    return "project" if start is None else _digest(joined(Encoder().entries(start, 0)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _without_own_trips(project: Project) -> Project:
    if not project.scenario.dataset.builtin:
        town = load_town()
        moved: dict[str, Any] = {
            "fences": project.own_fences,
            "settings": project.settings_for(town),
        }
        project = project.with_trip(town.trips[0].id).changed(dataset=town, **moved)
    return replace(project, own_trips=None, trip_upload=None)


def _with_own_trips(project: Project, work: Project) -> Project:
    project = replace(project, own_trips=work.own_trips, trip_upload=work.trip_upload)
    return project if work.scenario.dataset.builtin else project.with_trips(work.scenario.dataset)

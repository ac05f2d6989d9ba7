"""Files from any box. One that Geofence Lab saved is opened as what it is."""

from collections.abc import Sequence
from itertools import islice

from geofence.errors import InputError
from geofence.io import Source
from geofence.io.batch import named
from geofence.io.file import File
from geofence.io.formats import saved_kind
from geofence.io.loading import DETECT
from geofence.io.report import Report, quoted
from geofence.io.sources import Unpacker
from geofence.project.saved.project import parse_project
from geofence.project.saved.scenario import parse_scenario
from geofence.project.saved.settings_file import parse_settings
from geofence.project.uploads import Upload
from geofence.project.workspace import Workspace


def recognised(sources: Sequence[Source]) -> tuple[str | None, bytes]:
    """If it is one of our files, alone or alone in an archive: which kind, and its content."""
    if len(sources) > 1:
        return None, b""
    with named(sources[0].name):
        members = list(islice(Unpacker().unpack(sources[0]), 2))
        if len(members) != 1:
            return None, b""
        content = members[0].content
        return saved_kind(File(sources[0].name, content, DETECT, Report())), content


def open_or_upload(workspace: Workspace, box: str, sources: tuple[Source, ...]) -> Upload | str:
    """Opens a project, a scenario or settings, and says which it was. Or gives the upload to load.

    `box` is "trips" or "fences": what the files are taken for unless they say otherwise.
    """
    kind, content = recognised(sources)
    with named(sources[0].name):
        match kind:
            case None | "trips" | "fences":
                return Upload.of(kind or box, sources)
            case "project":
                workspace.open_project(parse_project(content))
            case "scenario":
                workspace.open_scenario(parse_scenario(content))
            case "settings":
                workspace.open_settings(*parse_settings(content))
            case _:
                raise InputError(f"A {quoted(kind)} file needs a newer Geofence Lab.")
    return kind

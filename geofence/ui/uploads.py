"""Getting other trips and fences into the workspace, on any page."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from geofence.datasets.porto import load_porto
from geofence.errors import AmbiguousInput, InputError
from geofence.io import Loaded, ReadOptions, Source
from geofence.io.report import Kind
from geofence.project.workspace import Workspace
from geofence.ui.files import Attempt, Uploads, uploads_of
from geofence.ui.widgets import guarded, plain, progress
from geofence.wording import counted

FORMATS = {
    "trips": "CSV, Excel, GPX, KML, TCX, GeoJSON, Parquet, Google Timeline or OwnTracks.",
    "fences": "GeoJSON, KML, or a table of name, lat, lon and radius, or of WKT.",
}
# Questions whose answer may be none of the choices.
OPEN_QUESTIONS = {
    "crs": "Coordinate system, such as EPSG:32632",
    "zone": "Time zone, such as Asia/Kolkata",
    "radius_m": "Another radius, in metres",
}
MOST_NOTES = 2


def trip_uploader(workspace: Workspace) -> None:
    _uploader(workspace, uploads_of("trips"))


def fence_uploader(workspace: Workspace) -> None:
    _uploader(workspace, uploads_of("fences"))
    if removed := workspace.removed_fences:
        st.button(
            f"Bring back {counted(len(removed), 'earlier fence')}",
            icon=":material/undo:",
            on_click=guarded(workspace.restore_fences),
            width="stretch",
        )


def _uploader(workspace: Workspace, uploads: Uploads) -> None:
    # A new key empties the box, so that a refused file does not come along with the next one.
    key = f"{uploads.subject}_files_{uploads.attempts}"
    with st.container(key=f"upload_{uploads.subject}", gap="xsmall"):
        st.file_uploader(
            f"Your own {uploads.subject}",
            accept_multiple_files=True,
            key=key,
            on_change=guarded(_take, workspace, uploads, key),
            help=f"{FORMATS[uploads.subject]} Zipped or not, and several at once.",
        )
        if uploads.failed and uploads.problem:
            _problem(workspace, uploads, uploads.failed, uploads.problem)
        elif loaded := uploads.in_use(workspace):
            _summary(loaded)


def _take(workspace: Workspace, uploads: Uploads, key: str) -> None:
    if files := st.session_state.get(key):
        sources = tuple(Source(file.name, file.getvalue()) for file in files)
        uploads.load(workspace, Attempt(sources, ReadOptions()))
        # Streamlit would keep every file until the session ends.
        if (run := get_script_run_ctx()) and hasattr(run.uploaded_file_mgr, "remove_file"):
            for file in files:
                run.uploaded_file_mgr.remove_file(run.session_id, file.file_id)


def _problem(workspace: Workspace, uploads: Uploads, attempt: Attempt, problem: InputError) -> None:
    if not isinstance(problem, AmbiguousInput):
        st.error(f"{plain(str(problem))} Nothing was changed.")
        st.button(
            "Dismiss", f"dismiss_{uploads.subject}", type="tertiary", on_click=uploads.dismiss
        )
        return

    def answer(value: str | None = None) -> None:
        if value := value or st.session_state.get(f"{key}_own"):
            uploads.reread(workspace, attempt, problem.option, value)

    key = f"answer_{uploads.subject}_{uploads.attempts}"
    st.warning(plain(str(problem)))
    for number, (value, label) in enumerate(problem.choices.items()):
        named = problem.option.endswith("_column") and value != "none"
        label = f"{value}, {label}" if named else label[0].upper() + label[1:]
        st.button(plain(label), f"{key}_{number}", on_click=guarded(answer, value), width="stretch")
    if label := OPEN_QUESTIONS.get(problem.option, ""):
        st.text_input(label, key=f"{key}_own", on_change=guarded(answer))
    st.button("Cancel", f"dismiss_{uploads.subject}", type="tertiary", on_click=uploads.dismiss)


def _summary(loaded: Loaded) -> None:
    trips = f"{counted(len(loaded.trips), 'trip')} with {counted(loaded.fixes, 'fix')}"
    notes = [f"{note.text}." for note in loaded.report.notes if note.kind is not Kind.READ]
    lines = [f"Loaded {trips if loaded.trips else counted(len(loaded.fences), 'fence')}."]
    lines += notes[:MOST_NOTES]
    if len(notes) > MOST_NOTES:
        lines.append(f"The Data page lists {len(notes) - MOST_NOTES} more.")
    st.caption(plain(" ".join(lines)))


def porto_button(workspace: Workspace) -> None:
    if st.button("Get the real Porto trips", icon=":material/download:", width="stretch"):
        use_porto(workspace)


def use_porto(workspace: Workspace) -> None:
    try:
        with progress("Downloading…") as update:
            workspace.use_dataset(load_porto(update))
    except InputError as error:
        st.error(plain(str(error)))
    else:
        st.rerun()

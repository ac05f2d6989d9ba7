"""A quick sample first, and the full run on request, with progress and cancel."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from geofence.evaluation.fleet import Evaluation, Job
from geofence.evaluation.gradual import Gradual, Key
from geofence.ui import widgets
from geofence.ui.cache import session_cache
from geofence.ui.experiments.setup import Setup
from geofence.wording import counted


def asked_for_all(setup: Setup, name: Hashable, done: int, finished: bool) -> bool:
    """Say how many trips are shown, and offer the rest. True while the full run is wanted."""
    wanted: widgets.Binding[Hashable] = widgets.remembered("full_run", None)
    running, total = wanted.value == name, len(setup.selection.pieces)
    trips = counted(total, "simulated trip" if setup.workspace.dataset.simulated else "trip")
    with st.container(horizontal=True, vertical_alignment="center", key="run_status"):
        if finished:
            st.markdown(f":green-badge[Full run] All {trips}.", width="content")
            return False
        st.markdown(f":orange-badge[Quick sample] {done:,} of {trips}.", width="content")
        if running:
            st.button("Cancel", on_click=wanted.change, args=[None])
        else:
            st.button(
                f"Run all {total:,} trips", type="primary", on_click=wanted.change, args=[name]
            )
    return running


@contextmanager
def gradually(
    setup: Setup, name: str, jobs: Mapping[Key, Job], slow: Collection[Key] = ()
) -> Iterator[dict[Key, Evaluation]]:
    """Gives what is known so far. The full run goes on once the caller has drawn that."""
    key = (name, setup.key)
    run = session_cache().get(key, lambda: Gradual(setup.selection.pieces, jobs, slow))
    status = st.container()
    with status:
        with widgets.progress("Scoring a quick sample…") as update:
            run.sample(update)
        running = asked_for_all(setup, key, run.done, run.finished)
    yield run.results()
    if running:
        with status, widgets.progress("Scoring every trip…") as update:
            run.finish(update)
        st.rerun()

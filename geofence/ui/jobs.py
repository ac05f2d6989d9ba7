"""Following a background job from a page: progress, partial results and cancel.

A session has one job. The page waits for it, so leaving the page or closing the tab stops it.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

import streamlit as st

from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.runner import Runner
from geofence.project.jobs import Job, server_workers
from geofence.ui.widgets import guarded

T = TypeVar("T")

BEAT_S = 0.1  # Between two looks at the job.
LEAST_SHOWN = 6  # Trips. A partial result on fewer would mislead.
QUIET_S = 0.3  # Quicker work shows no bar and no partial result, which would only flicker.
REDRAW_S = 2.0  # Drawing a page takes time from the other visitors, so it is not done more often.


class Watcher:
    """Lasts for one run of the page, and shows progress where it was made, unless it is `quiet`."""

    def __init__(self, quiet: bool) -> None:
        self._row = st.container(key="working", horizontal=True, vertical_alignment="center")
        self._bar, self._button, self._quiet = self._row.empty(), self._row.empty(), quiet
        self._unfinished: Job | None = None
        self._drawn = 0, 0  # The tasks and the runs that were done when the page was drawn.

    def results(self, *stages: Sequence[Evaluation]) -> list[Result | None]:
        """What is known of each evaluation, once there is something of the first stage.

        The stages are run in turn. Within one, the results cover the same trips.
        """

        def work(runner: Runner) -> bool:
            for number, stage in enumerate(stages):
                runner.run(
                    *stage, stage="Trying the other methods" if number else "Replaying trips"
                )
            return True

        def known(runner: Runner, stage: Sequence[Evaluation]) -> list[Result | None]:
            found = runner.together(stage)
            return [
                r if r and (r.is_complete or len(r.pieces) >= LEAST_SHOWN) else None for r in found
            ]

        job = self._follow(tuple(map(tuple, stages)), work, lambda r: all(known(r, stages[0])))
        return [result for stage in stages for result in known(job.runner, stage)]

    def outcome(self, key: Hashable, work: Callable[[Runner], T], *, anew: bool) -> T | None:
        """Of work that has nothing to show until it ends. None if it has not."""
        if anew:
            drop_job()
        return self._follow(key, work, lambda runner: True).outcome()

    def _follow(
        self, key: Hashable, work: Callable[[Runner], T], can_draw: Callable[[Runner], bool]
    ) -> Job[T]:
        job: Job[T] | None = st.session_state.get("job")
        if job is None or job.key != key or job.has_lapsed:
            drop_job()
            job = st.session_state.job = Job(key, work, server_workers())
            job.wait(QUIET_S)
        if job.is_cancelled and job.outcome() is None:
            self._bar.caption(f"Stopped at {job.share:.0%}.", width="content")
            self._button.button("Carry on", on_click=guarded(drop_job))
            return job
        if not (job.is_over or self._quiet):
            self._button.button("Cancel", on_click=job.cancel, type="tertiary")
        while not (job.is_over or can_draw(job.runner)):
            self._beat(job)
        if job.is_over and not job.has_lapsed:
            self._bar.empty()
            self._button.empty()
        else:
            self._unfinished, self._drawn = job, (job.runner.tasks_done, job.runner.runs_done)
            self._report(job)
        try:
            job.outcome()
        except Exception:
            drop_job()  # So that the next run tries again.
            raise
        return job

    def redraw_when_due(self) -> None:
        """If what was drawn is partial, wait until there is more, and run the page again."""
        if job := self._unfinished:
            tasks, runs = self._drawn
            due_s = monotonic() + REDRAW_S
            while not job.is_over and job.runner.runs_done == runs:
                if monotonic() > due_s and job.runner.tasks_done > tasks:
                    break
                self._beat(job)
            # The user has done nothing, so what went wrong with their last action stays in view.
            st.session_state.problem = st.session_state.get("shown_problem")
            st.rerun()

    def _beat(self, job: Job) -> None:
        self._report(job)
        job.wait(BEAT_S)

    def _report(self, job: Job) -> None:
        """Each report is also Streamlit's chance to stop this run, for a click or a closed tab."""
        if self._quiet:
            self._bar.empty()
        else:
            self._bar.progress(job.share, f"{job.runner.stage or 'Starting'}…")


def drop_job() -> None:
    if job := st.session_state.pop("job", None):
        job.cancel()


@contextmanager
def watching(*, quiet: bool = False) -> Iterator[Watcher]:
    """Draw all the rest of the page inside this: at its end it may wait, and start afresh."""
    watcher = Watcher(quiet)
    yield watcher
    watcher.redraw_when_due()

"""The Experiments page's view of how honest the forecasts are."""

from functools import partial

import pandas as pd
import streamlit as st

from geofence.analysis.experiments.calibration import Calibration, calibrate
from geofence.io import table_csv
from geofence.predictors import PREDICTORS
from geofence.present.charts import calibration as charts
from geofence.present.sentences import experiments as findings
from geofence.ui import widgets
from geofence.ui.cache import session_cache
from geofence.ui.experiments.runs import asked_for_all
from geofence.ui.experiments.setup import Setup
from geofence.ui.experiments.views import panel

QUICK_TRIPS = 24


def calibration(setup: Setup) -> None:
    pieces, job, cache = setup.selection.pieces, setup.job, session_cache()
    key = ("calibration", setup.key)

    def measured(count: int, label: str) -> Calibration:
        arguments = (pieces[:count], list(PREDICTORS), job.settings, job.protocol, job.routes)
        with widgets.progress(label) as update:
            return cache.get((key, count), partial(calibrate, *arguments, progress=update))

    shown = len(pieces) if (key, len(pieces)) in cache else min(QUICK_TRIPS, len(pieces))
    status = st.container()
    with status:
        found = measured(shown, "Checking a quick sample…")
        running = asked_for_all(setup, key, shown, finished=shown == len(pieces))
    _draw(found)
    if running:
        with status:
            measured(len(pieces), "Checking every trip…")
        st.rerun()


def _draw(found: Calibration) -> None:
    if found.coverage.empty or found.reliability.empty:
        st.info("These trips are too short to check a forecast against what happened next.")
        return
    for column, level in zip(st.columns(2, gap="medium"), (0.95, 0.5), strict=True):
        with column:
            figure = charts.coverage(found.coverage, level)
            panel(f"The {level:.0%} region", figure, findings.coverage(found.coverage, level))
    left, right = st.columns(2, gap="medium")
    with left:
        table = found.reliability
        panel("Reliability", charts.reliability(table), findings.reliability(table))
    with right:
        panel("Overall error", charts.brier(found.brier), findings.brier(found.brier))
    tables = {"coverage": found.coverage, "reliability": found.reliability, "brier": found.brier}
    joined = pd.concat(table.assign(measure=name) for name, table in tables.items())
    widgets.csv_button(partial(table_csv, joined), "calibration.csv")

"""The Experiments page's view of how honest the forecasts are."""

from functools import partial

import pandas as pd
import streamlit as st

from geofence.analysis.experiments.calibration import Calibration, calibrate, calibration_of
from geofence.io import table_csv
from geofence.present.charts import calibration as charts
from geofence.present.sentences import experiments as findings
from geofence.ui import widgets
from geofence.ui.experiments.runs import measured
from geofence.ui.experiments.setup import Setup
from geofence.ui.experiments.views import panel
from geofence.ui.jobs import Watcher


def calibration(setup: Setup, watcher: Watcher) -> None:
    if results := measured(watcher, {"": calibration_of(setup.evaluation)}):
        _draw(calibrate(results[""]))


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

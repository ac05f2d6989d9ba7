"""Charts of how honest each predictor's probabilities are."""

import pandas as pd
import plotly.graph_objects as go

from geofence.decision.methods import Method
from geofence.present.charts import style

IDEAL = {"color": style.SLATE, "dash": "dash", "width": 1.5}


def _lines(figure: go.Figure, table: pd.DataFrame, x: str, y: str, ideal: list[float]) -> go.Figure:
    ends = [0, table[x].max()] if ideal[0] == ideal[1] else ideal
    figure.add_scatter(x=ends, y=ideal, name="Ideal", mode="lines", line=IDEAL, hoverinfo="skip")
    for predictor, rows in table.groupby("predictor", sort=False):
        method = Method(predictor)
        figure.add_scatter(
            x=rows[x],
            y=rows[y],
            name=method.label,
            mode="lines+markers",
            line={"color": style.colour(method), "width": 2.5},
            marker={"symbol": style.symbol(method), "size": 8},
            hovertemplate="%{y:.0%}",
        )
    return figure.update_yaxes(tickformat=".0%", range=[-0.03, 1.03])


def coverage(table: pd.DataFrame, level: float) -> go.Figure:
    figure = style.figure("Seconds ahead", "True positions inside the region")
    return _lines(figure, table[table.level == level], "horizon_s", "share", [level, level])


def reliability(table: pd.DataFrame) -> go.Figure:
    figure = style.figure("Forecast chance of being inside", "How often it was so")
    return _lines(figure, table, "predicted", "observed", [0, 1]).update_xaxes(tickformat=".0%")


def brier(table: pd.DataFrame) -> go.Figure:
    methods = [Method(predictor) for predictor in table.predictor]
    figure = style.figure("Brier score (lower is better)")
    figure.add_bar(
        x=table.brier,
        y=[method.label for method in methods],
        orientation="h",
        marker_color=[style.colour(method) for method in methods],
        texttemplate="%{x:.3r}",
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    figure.update_xaxes(range=[0, 1.35 * table.brier.max()])
    return figure.update_yaxes(autorange="reversed").update_layout(bargap=0.45)

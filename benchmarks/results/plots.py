"""The plots of the results page: the dashboard's own charts, photographed in Chromium."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from benchmarks.results.measure import Measured
from geofence.analysis.experiments.sweeps import PAPER_VARIABLES, VARIABLES, sweep_table
from geofence.evaluation.scoring import SCORINGS
from geofence.model.payoff import PRESETS
from geofence.present.charts import experiments as charts
from tests.browser.driving import chromium

WIDTH, HEIGHT, LEGEND_PX = 1400, 640, 62


def sweep_grid(sets: Sequence[Measured], name: str) -> go.Figure:
    """A row for each scoring, and a column for each set and matrix."""
    columns = [(measured, preset) for measured in sets for preset in PRESETS]
    titles = [f"{measured.name}, {preset.replace('-', ' ')}" for measured, preset in columns]
    grid = make_subplots(2, len(columns), column_titles=titles, vertical_spacing=0.12)
    for column, (measured, preset) in enumerate(columns, 1):
        table = sweep_table({at: run for at, run in measured.sweeps.items() if at[0] == name})
        for row, scoring in enumerate(SCORINGS, 1):
            rows = table[(table.payoff == preset) & (table.scoring == scoring)]
            figure = charts.sweep(rows, VARIABLES[name], "value", f"Value per trip ({scoring})")
            for trace in figure.data:
                trace.showlegend = trace.showlegend is not False and row == column == 1
                grid.add_trace(trace, row, column)
            grid.update_xaxes(figure.layout.xaxis, tickfont_size=11, row=row, col=column)
            if column == 1:
                grid.update_yaxes(title=figure.layout.yaxis.title, row=row, col=column)
    return grid.update_xaxes(title_text="", row=1)


def draw(sets: Sequence[Measured], folder: Path) -> None:
    photograph({folder / f"sweep-{name}.png": sweep_grid(sets, name) for name in PAPER_VARIABLES})


def photograph(figures: Mapping[Path, go.Figure], height: int = HEIGHT) -> None:
    legend = {"orientation": "h", "y": 1 + LEGEND_PX / (height - 120), "tracegroupgap": 0}
    margin = {"l": 60, "r": 20, "t": 70, "b": 50}
    with chromium() as browser:
        page = browser.new_page(viewport={"width": WIDTH, "height": height + 20})
        for path, figure in figures.items():
            figure.update_layout(template="plotly_white", legend=legend, margin=margin)
            figure.update_layout(width=WIDTH - 20, height=height)
            page.set_content(figure.to_html(config={"staticPlot": True}))
            page.wait_for_selector(".legendtext")
            page.locator(".js-plotly-plot").screenshot(path=path)

"""One legend for all the panels of a lesson, as HTML, which wraps where Plotly's would stack."""

from collections.abc import Sequence
from html import escape

import plotly.graph_objects as go


def legend(panels: Sequence[go.Figure]) -> str:
    """An entry for each name that a trace has."""
    named = {trace.name: trace for panel in panels for trace in panel.data if trace.name}
    items = "".join(f"<li>{_swatch(trace)}{escape(name)}</li>" for name, trace in named.items())
    return f'<ul class="legend">{items}</ul>'


def _swatch(trace: go.Scatter | go.Bar) -> str:
    """Its class is Plotly's word for the look, and the Learn page's stylesheet draws it."""
    if trace.type == "bar":
        look, colour = "square", trace.marker.color
    elif trace.fill:
        look, colour = "patch", trace.line.color
    elif trace.mode == "lines":
        look, colour = trace.line.dash, trace.line.color
    else:
        look, colour = trace.marker.symbol or "circle", trace.marker.color
    return f'<i class="{look}" style="color: {colour}"></i>'

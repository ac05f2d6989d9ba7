"""Visits caught against asked fixes a day, in percent of the plot's width and height."""

from typing import NamedTuple

from geofence.analysis.campaign.asking_curves import AskingCurves
from geofence.analysis.campaign.figures import Figures
from geofence.present.charts.asking_curves import Scale, look
from geofence.present.sentences.asking_curves import way_title
from geofence.wording import brief, percent

DASHES = {"dot": "2 4", "dash": "8 5", "solid": "none"}
Point = tuple[float, float]


class Line(NamedTuple):
    name: str
    colour: str
    dashes: str
    points: list[Point]


class Plot(NamedTuple):
    """The ticks have their places by their text. `budget_x` is None if no budget is in view."""

    lines: list[Line]
    advised: Point
    budget_x: float | None
    x_ticks: dict[str, float]
    y_ticks: dict[str, float]


def curve_plot(curves: AskingCurves) -> Plot:
    scale, budget = Scale.of(curves), curves.answer.campaign.fix_budget
    low, high = scale.tenths[0] / 10, scale.tenths[-1] / 10

    def x(fixes: float) -> float:
        return round(100 * scale.x(fixes), 2)

    def y(caught: float) -> float:
        return round(100 * (high - caught) / (high - low), 2)

    def place(figures: Figures) -> Point:
        return x(figures.asked_a_day), y(figures.caught or 0)

    return Plot(
        [
            Line(way_title(way), look(way)[0], DASHES[look(way)[2]], list(map(place, points)))
            for way, points in curves.points.items()
        ],
        place(curves.answer.advised),
        x(budget) if budget is not None and x(budget) < 100 else None,
        {brief(fixes): x(fixes) for fixes in scale.ticks},
        {percent(tenth / 10): y(tenth / 10) for tenth in scale.tenths},
    )

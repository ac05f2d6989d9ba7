"""Every method beside the rivals: the rows of one table, with bars on one scale."""

from typing import NamedTuple

import numpy as np

from geofence.analysis.campaign.answer import Answer
from geofence.analysis.campaign.figures import Figures
from geofence.present.sentences.campaign import RIVALS, option_name, option_setting

ADVICE = "The advice"
TODAY = "today: wait for a reported position, a fix, inside the fence"
BLEND = "allowing for the luck of picking it"


class Row(NamedTuple):
    """`kind` is baseline, forecast or rival. `is_advised` marks the figures of the verdict."""

    name: str
    setting: str
    figures: Figures
    kind: str
    is_advised: bool


class Chart(NamedTuple):
    """`low` and `high` are the monthly gains at the ends of the scale."""

    groups: dict[str, list[Row]]
    low: float
    high: float

    @property
    def has_own_advice(self) -> bool:
        return ADVICE in self.groups

    def x(self, amount: float) -> float:
        """In percent of the width."""
        return round(2 + 96 * (amount - self.low) / (self.high - self.low or 1), 2)


def chart(answer: Answer, currency: str = "") -> Chart:
    def row(figures: Figures, rival: str = "") -> Row:
        option = figures.option
        if rival:
            setting = option_setting(option) or "best left as it is"
            is_advised = figures is answer.advised and figures.passive is not None
            return Row(RIVALS[rival], setting, figures, "rival", is_advised)
        kind = "rival" if option.method.is_passive else "forecast"
        return Row(
            option_name(option),
            option_setting(option, currency),
            figures,
            kind if figures.passive else "baseline",
            figures is answer.advised,
        )

    def ranked(rows: list[Row]) -> list[Row]:
        return sorted(rows, key=lambda each: -each.figures.gain.mean)

    groups = {
        "Today": [row(answer.comparison.passive)._replace(setting=TODAY)],
        "Forecasts": ranked([row(each) for each in answer.methods if each.passive]),
        "Forecasts that ask for fixes": ranked(list(map(row, answer.asking))),
        "Rivals, each at its best setting": ranked([row(f, n) for n, f in answer.rivals.items()]),
    }
    # The advice is chosen more warily than a rival's setting, so its figures may be in no row yet.
    shown = [each for rows in groups.values() for each in rows]
    if not any(each.is_advised for each in shown):
        advised = row(answer.advised)
        if answer.advised.is_mixed:
            advised = advised._replace(setting=", ".join(filter(None, [advised.setting, BLEND])))
        groups = {"Today": groups["Today"], ADVICE: [advised]} | groups
        shown.append(advised)
    gains = np.array([each.figures.monthly_gain for each in shown])
    return Chart(
        {title: rows for title, rows in groups.items() if rows},
        float(np.nanmin(gains)),
        float(np.nanmax(gains)),
    )

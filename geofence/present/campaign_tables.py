"""A campaign's tables: for the page, the report, the terminal and spreadsheets."""

from collections.abc import Mapping

import pandas as pd

from geofence.analysis.campaign.answer import Answer
from geofence.analysis.campaign.asking_curves import AskingCurves
from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.shops import shops
from geofence.present.sentences.asking_curves import setting_text, way_title
from geofence.present.sentences.campaign import (
    gain_text,
    option_label,
    rival_label,
    share_text,
)
from geofence.wording import number


def labelled(answer: Answer, currency: str = "") -> dict[str, Figures]:
    """Every method, those that ask, and then every rival at its best setting."""
    methods = {option_label(f.option, currency): f for f in [*answer.methods, *answer.asking]}
    return methods | {rival_label(name, each): each for name, each in answer.rivals.items()}


def options_table(rows: Mapping[str, Figures], currency: str) -> pd.DataFrame:
    """One row of text for each."""
    return pd.DataFrame(
        {
            "Method": label,
            "Visits caught": share_text(figures.caught),
            "Messages right": share_text(figures.right),
            "Messages a day": number(figures.messages_a_day),
            "Asked fixes a day": number(figures.asked_a_day, 1),
            "Gain a month": gain_text(figures, currency),
        }
        for label, figures in rows.items()
    )


def curve_table(curves: AskingCurves, currency: str) -> pd.DataFrame:
    """Every point of every curve."""
    rows = {
        f"{way_title(way)} ({setting_text(figures, currency)})": figures
        for way, points in curves.points.items()
        for figures in points
    }
    return options_table(rows, currency).drop(columns="Messages a day")


def shop_table(figures: Figures) -> pd.DataFrame:
    """Numbers, for a spreadsheet. Counts are totals over the data."""
    return pd.DataFrame(
        {
            "name": shop.fence.name,
            "lat": round(shop.fence.middle[1], 6),
            "lon": round(shop.fence.middle[0], 6),
            **{name: round(getattr(shop, name), 2) for name in shop._fields[1:]},
            "gain_a_month": round(shop.gain * figures.to_a_month, 2),
        }
        for shop in shops(figures)
    )

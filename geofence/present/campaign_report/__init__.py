"""A campaign's answer as one page, for a boss or an advertiser.

It runs no script, asks for nothing and says nothing of any one person. The templates escape every
value, so the modules beside them deal in plain text.
"""

from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from geofence.analysis.campaign.answer import Answer
from geofence.analysis.campaign.asking_curves import AskingCurves
from geofence.analysis.campaign.figures import MONTH_DAYS
from geofence.present.campaign_report import assumptions, ranking, sentences, shop_list
from geofence.present.campaign_report.curve_plot import curve_plot
from geofence.present.campaign_report.shop_map import shop_map
from geofence.present.sentences import asking_curves as curve_words
from geofence.present.sentences import campaign as words
from geofence.wording import counted, number

TEMPLATES = Environment(
    loader=PackageLoader(__name__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
RANKING_STYLE = TEMPLATES.get_template("ranking.css").render()


def report_html(answer: Answer, currency: str) -> str:
    listing, curves = shop_list.listing(answer.advised), AskingCurves.of(answer.comparison)
    return _rendered(
        "page.html",
        answer,
        currency,
        month_days=MONTH_DAYS,
        featured=answer.featured,
        listing=listing,
        map=shop_map(listing),
        curves=curves,
        plot=curves and curve_plot(curves),
        curve_words=curve_words,
        assumptions=assumptions.grouped(answer.campaign, currency),
    )


def ranking_html(answer: Answer, currency: str) -> str:
    """The report's chart of every method beside the rivals, for a page with RANKING_STYLE."""
    return _rendered("ranking.html", answer, currency)


def _rendered(template: str, answer: Answer, currency: str, **values: object) -> str:
    return TEMPLATES.get_template(template).render(
        answer=answer,
        currency=currency,
        words=words,
        sentences=sentences,
        number=number,
        counted=counted,
        money=partial(words.rounded, currency=currency),
        chart=ranking.chart(answer, currency),
        **values,
    )

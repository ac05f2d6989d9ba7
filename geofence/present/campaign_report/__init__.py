"""A campaign's answer as one page, for a boss or an advertiser.

It runs no script, asks for nothing and says nothing of any one person. The templates escape every
value, so the modules beside them deal in plain text.
"""

from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from geofence.analysis.campaign.answer import Answer
from geofence.analysis.campaign.figures import MONTH_DAYS
from geofence.present.campaign_report import assumptions, ranking, sentences, shop_list
from geofence.present.campaign_report.shop_map import shop_map
from geofence.present.sentences import campaign as words
from geofence.wording import counted, number

TEMPLATES = Environment(
    loader=PackageLoader(__name__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def report_html(answer: Answer, currency: str) -> str:
    listing = shop_list.listing(answer.advised)
    return TEMPLATES.get_template("page.html").render(
        answer=answer,
        currency=currency,
        words=words,
        sentences=sentences,
        number=number,
        counted=counted,
        month_days=MONTH_DAYS,
        money=partial(words.rounded, currency=currency),
        featured=ranking.featured(answer),
        chart=ranking.chart(answer),
        listing=listing,
        map=shop_map(listing),
        assumptions=assumptions.grouped(answer.campaign, currency),
    )

"""The What if view: one chain-wide rule at several values, against the same true visits."""

from functools import partial

from geofence.analysis.campaign.varying import what_if
from geofence.present.charts.campaign import value_by_rule
from geofence.present.sentences import varying as words
from geofence.ui import widgets
from geofence.ui.tune.context import Context
from geofence.ui.tune.figures import finding, table
from geofence.ui.tune.footing import caveats, footing


def what_if_view(context: Context) -> None:
    campaign, currency = context.campaign, context.currency
    field = widgets.choice(
        "Change this for all fences",
        widgets.remembered("varied_rule", "widen_m"),
        list(words.RULES),
        format_func=lambda field: words.RULES[field].name,
    )
    campaign.check()
    found = context.watcher.outcome(
        (campaign, field), partial(what_if, campaign, field), anew=False
    )
    if found is None:
        return
    answer, varied = found
    finding(words.finding(campaign, field, varied, currency))
    caveats(context, answer)
    widgets.chart(value_by_rule(campaign, field, varied, currency), "by_rule")
    table(words.rows(campaign, field, varied, currency))
    footing(context, answer, words.RULES[field].note, words.HINDSIGHT)

"""Small campaigns whose answer can be worked out by hand."""

from dataclasses import replace
from functools import cache

from geofence.analysis.campaign.answer import Answer, contenders
from geofence.analysis.campaign.comparison import compare
from geofence.analysis.campaign.question import Campaign
from geofence.evaluation.runner import Runner
from geofence.model.dataset import Dataset
from geofence.model.settings import Settings
from tests.builders import circle, drive_east

ON_THE_ROAD = tuple(circle(2500 + 2000 * n, 0, 150, f"Shop {n}") for n in range(3))
FAR_AWAY = (circle(0, 50_000, 150, "Far away"),)
EVERY_FIX = Settings(keep_all=True, rate_per_min=2.4, lookback_s=60)
MARKUP = "<script>alert(1)</script>\"'&amp;{{7*7}}"


def many_shops(count):
    """One in ten is on the road."""
    return tuple(
        circle(500 + 16 * n, 400 * (n % 10), 100, f"The long name of branch number {n}")
        for n in range(count)
    )


@cache
def answer_for(people, fences=ON_THE_ROAD, settings=Settings(), step=10, **about):  # noqa: B008
    """Everyone drives the same 9 km east at 10 m/s, with a phone of their own."""
    trips = (drive_east(step=step, id=f"secret-{n}", user=f"private-{n}") for n in range(people))
    dataset = replace(Dataset("private-diary.csv", tuple(trips)), **about)
    campaign = Campaign(dataset, fences, settings)
    return Answer(compare(campaign, contenders(campaign), Runner()))

"""One chain-wide rule at several values. The true visits stay those of the user's own fences."""

from collections.abc import Sequence
from dataclasses import replace

from geofence.analysis.campaign.answer import Answer, candidates
from geofence.analysis.campaign.comparison import compare
from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.evaluation.runner import Runner

# By field of the settings. A fence's own lead time stays as it is.
VALUES: dict[str, Sequence[float | None]] = {
    "widen_m": (-50.0, 0.0, 50.0, 100.0, 200.0, 400.0),
    "lead_s": (0.0, 30.0, 60.0, 120.0, 300.0),
    "cap_per_day": (1, 2, 3, 5, None),
}
Varied = dict[float | None, tuple[Figures, Figures]]


def what_if(campaign: Campaign, field: str, runner: Runner) -> tuple[Answer, Varied]:
    """For the advised option. Where that would only repeat Passive Wait, for the best forecast."""
    answer = Answer(compare(campaign, candidates(campaign), runner, "Finding the best method"))
    option = answer.advised.option
    if option.changed(**{field: getattr(campaign.baseline.settings, field)}) == campaign.baseline:
        option = (answer.best_forecast or answer.advised).option
    return answer, vary(campaign, option, field, runner)


def vary(campaign: Campaign, option: Option, field: str, runner: Runner) -> Varied:
    """In rising order, each value with the option's figures and Passive Wait's at that value.

    Gains are over Passive Wait at the fence's true edge, under the same lead and cap.
    """
    values = sorted(
        {*VALUES[field], getattr(option.settings, field)}, key=lambda v: (v is None, v or 0)
    )
    found = {}
    for number, value in enumerate(values, 1):
        own, passive = (each.changed(**{field: value}) for each in (option, campaign.baseline))
        asked = replace(campaign, settings=own.settings)
        comparison = compare(
            asked, [own, passive], runner, f"Trying value {number} of {len(values)}"
        )
        found[value] = comparison.of(own), comparison.of(passive)
    return found

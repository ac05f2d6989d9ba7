"""The lesson about what a trip earned."""

from dataclasses import replace

from geofence.decision.methods import MAIN_METHODS, PAPER, PASSIVE, Method
from geofence.evaluation.replay import Replay
from geofence.evaluation.scoring import SCORINGS, outcomes
from geofence.model.payoff import Payoff
from geofence.present.charts import lessons_value
from geofence.present.lessons.lesson import (
    FALSE_ACT_COST,
    Control,
    Exhibit,
    Lesson,
    formula,
    tex,
    tex_amount,
    tuned,
)
from geofence.project.gallery import ready
from geofence.wording import number


def _sum(replay: Replay, scoring: str) -> str:
    payoff = replay.settings.payoff
    counts = outcomes(replay.tally[0], scoring)
    worths = {"hit": payoff.beta, "false act": payoff.delta, "miss": payoff.alpha}
    hits, false_acts, misses = (
        rf"{count:.0f}\text{{ {name}}} \times {tex(worth)}"
        for count, (name, worth) in zip(counts, worths.items(), strict=True)
    )
    total = replay.value(scoring)[0]
    return formula(
        rf"V_{{\text{{{scoring}}}}} = {hits} + {false_acts}",
        rf"+ {misses} = \mathbf{{{tex_amount(total)}}}",
    )


def _scoring(method: Method, delta: float) -> Exhibit:
    scenario = tuned(ready("5-passive-wins"), payoff=Payoff(delta=delta))
    scenario = replace(scenario, methods=(method, PAPER if method == PASSIVE else PASSIVE))
    replay = scenario.replays()[0]
    paper, once = (number(replay.value(scoring)[0], sign=True) for scoring in SCORINGS)
    return Exhibit(
        [lessons_value.ledger(replay)],
        [_sum(replay, scoring) for scoring in SCORINGS],
        f"On this drive {method.label} earns **{paper}** as the paper scores it, and **{once}** "
        "if the fence fires only once.",
        scenario,
    )


SCORING = Lesson(
    name="Scoring",
    title="Two ways to keep score",
    idea="Afterwards, the true path tells which acts were right. **The paper's scoring** lets a "
    "fence try again after a false act. But a real phone cannot know that it was wrong, so a "
    "deployed fence **fires once**, and a false act also costs the hit that might have followed.",
    controls=(
        Control("method", "Method", MAIN_METHODS, PAPER, lambda method: method.label),
        FALSE_ACT_COST,
    ),
    show=_scoring,
    question="A coupon goes out too early. A minute later a fix lands inside the fence. What does "
    "each scoring give an advertiser?",
    answer="The paper's: −0.25 + 1 = 0.75. Firing once: −0.25 for the false act and −0.5 for the "
    "miss, so −0.75. Scoring can change which method wins.",
    in_replay="See both scores on the scoreboard.",
)

"""Lessons about when to act."""

from geofence.decision.rules import NEVER, lookahead, plan_values, threshold
from geofence.model.payoff import Payoff
from geofence.present.charts import lessons_place, lessons_time, lessons_value
from geofence.present.lessons.lesson import (
    FALSE_ACT_COST,
    MISS_COST,
    Control,
    Exhibit,
    Lesson,
    coffee_run,
    likelihood,
    tex,
    tex_percent,
    tuned,
)
from geofence.present.lessons.moment import Moment
from geofence.project import gallery
from geofence.wording import percent


def _payoffs(alpha: float, delta: float) -> Exhibit:
    payoff = Payoff(alpha=alpha, delta=delta)
    needed = payoff.threshold or 0
    return Exhibit(
        lessons_value.crossing(payoff),
        [
            rf"\underbrace{{p\,\beta + (1 - p)\,\delta}}_{{\text{{act}}}}"
            rf" > \underbrace{{p\,\alpha}}_{{\text{{wait}}}} \ \iff\ "
            rf" p > \frac{{\delta}}{{\delta + \alpha - \beta}}"
            rf" = \frac{{{tex(delta)}}}{{{tex(delta)} + {tex(alpha)} - {tex(payoff.beta)}}}"
            rf" = {tex_percent(needed)}"
        ],
        f"| | User inside | User outside |\n|---|---|---|\n"
        f"| **Act** | hit: β = {payoff.beta:g} | false act: δ = {FALSE_ACT_COST.wording(delta)} |\n"
        f"| **Wait** | miss: α = {MISS_COST.wording(alpha)} | 0 |\n\n"
        f"Act when the user is more than **{percent(needed)}** likely inside.",
        coffee_run(payoff=payoff),
    )


PAYOFFS = Lesson(
    name="Payoffs",
    title="What acting and waiting are worth",
    idea="Act or wait, with the user inside or outside: a **payoff matrix** puts a value on each "
    "of the four outcomes. Weighted by the probability of being inside, each choice becomes a "
    "straight line. Take the higher one. They cross at the **threshold**.",
    controls=(MISS_COST, FALSE_ACT_COST),
    show=_payoffs,
    question="For a flood warning, a miss earns −2 instead of −0.5. "
    "Which way does the threshold move?",
    answer="Down, from 1 in 7 (14%) to 1 in 13 (8%). The more a miss hurts, the slimmer the chance "
    "that is worth acting on.",
    in_replay="See when this matrix acts.",
)


def _decision(ahead_s: float, delta: float) -> Exhibit:
    scenario = coffee_run(payoff=Payoff(delta=delta))
    settings, step = scenario.settings, int(ahead_s)
    moment = Moment.before_entry(scenario.replays()[0])
    needed = settings.payoff.threshold or 0
    act_s = int(threshold(moment.p[None], settings.payoff, settings.rate_per_min)[0])
    figure = lessons_time.chances(moment.p, needed, moment.visit_s, {"Act": act_s}, ahead_s=step)
    lessons_place.add_map(figure, moment.fence, moment.fixes, moment.track, moment.forecast, step)
    if act_s == NEVER:
        planned = r"\text{never}"
        verdict = "It never passes the threshold, so **no act** is planned."
    else:
        planned = rf"\mathbf{{{act_s}}}\text{{ s}}"
        verdict = f"The act is planned for **{act_s} s** after the fix: {moment.outcome(act_s)}."
    return Exhibit(
        figure,
        [rf"\hat t = \min\,\{{\, t \le t^* : p(t) > {100 * needed:.0f}\% \,\}} = {planned}"],
        f"At {step} s the car is {likelihood(moment.p[step])} likely inside. {verdict}",
        scenario,
    )


DECISION = Lesson(
    name="Decision",
    title="The whole decision",
    idea="At every fix: forecast each second up to the cutoff, work out the probability of being "
    "inside at each, and **plan to act at the first second that passes the threshold**. If a new "
    "fix comes sooner, drop the plan and start again.",
    controls=(
        Control("ahead_s", "Time after the fix", range(0, 191, 5), 60, "{:g} s".format),
        FALSE_ACT_COST,
    ),
    show=_decision,
    question="An act is planned for 60 s after a fix, and a new fix comes at 40 s. What happens?",
    answer="The plan is cancelled. The new fix brings a new forecast, which may plan an earlier "
    "act, a later one or none.",
    in_replay="Play this decision from the start.",
)


def _too_early(alpha: float, delta: float) -> Exhibit:
    payoff = Payoff(alpha=alpha, delta=delta)
    scenario = tuned(gallery.ready(gallery.TOO_EARLY), payoff=payoff)
    moment = Moment.before_entry(scenario.replays()[0])
    problem = moment.p[None], payoff, scenario.settings.rate_per_min
    acts_s = {
        "First chance": int(threshold(*problem)[0]),
        "Look-ahead": int(lookahead(*problem)[0]),
    }
    act_at, hold = (values[0] for values in plan_values(*problem))
    figure = lessons_time.chances(moment.p, payoff.threshold or 0, moment.visit_s, acts_s)
    lessons_value.add_plans(figure, act_at, float(hold), list(acts_s.values()))
    worths = [rf"W({t}\text{{ s}}) = {act_at[t]:.2f}" for t in acts_s.values() if t != NEVER]
    return Exhibit(
        figure,
        [
            r"W(t) = e^{-\lambda t} \times \text{gain of acting at } t"
            r"\ +\ \text{worth of a fix that comes before } t",
            r" \qquad ".join([*dict.fromkeys(worths), rf"W(\text{{no plan}}) = {hold:.2f}"]),
        ],
        "\n\n".join(
            f"**{rule}** plans no act."
            if t == NEVER
            else f"**{rule}** acts at {t} s, {percent(moment.p[t])} likely: {moment.outcome(t)}."
            for rule, t in acts_s.items()
        ),
        scenario,
    )


TOO_EARLY = Lesson(
    name="Timing",
    title="Why the first chance is too early",
    idea="The threshold compares acting now with *never* acting. But waiting keeps the option to "
    "act later, when the user is likelier inside, or on a better fix. **Look-ahead** works out "
    "what planning each second is worth, and takes the best.",
    controls=(MISS_COST, FALSE_ACT_COST),
    show=_too_early,
    question="The first-chance rule acts just as p passes 14%. If the forecast is honest, how "
    "often is the user inside at that moment?",
    answer="About one time in seven. The other six are false acts, and a fence that fires only "
    "once has then spent its one message.",
    in_replay="Compare the two rules side by side.",
)

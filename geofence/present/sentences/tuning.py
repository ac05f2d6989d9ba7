"""What the results mean, in plain sentences. All of it is plain text, not Markdown."""

import math
from collections.abc import Mapping, Sequence

from geofence.analysis.tuning.fence_size import Size
from geofence.analysis.tuning.halves import Halves
from geofence.analysis.tuning.recommend import Recommendation, Verdict
from geofence.analysis.tuning.study import PER_TRIPS, Outcome, visits_in
from geofence.analysis.tuning.sweeps import Cell, ThresholdSweep, acting_threshold
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.measures import trip_tallies
from geofence.evaluation.summary import Estimate
from geofence.model.business import BusinessFigures
from geofence.model.settings import Settings
from geofence.present.sentences.basis import SPARSE_CAVEAT, basis, too_few
from geofence.wording import (
    MINUS,
    brief,
    counted,
    duration,
    length,
    listed,
    number,
    percent,
    price,
    total,
)

PER = f"per {PER_TRIPS:,} trips"
FEW_VISITS = 30
COUNTS = {"hits": "Hits", "false_acts": "False acts", "misses": "Misses"}


def count(amount: float) -> str:
    """Whole numbers, but for a rare event, which must not read as none."""
    return number(amount, 1 if 0 < amount < 0.95 else 0)


def counts_text(outcome: Outcome) -> str:
    return ", ".join(f"{count(getattr(outcome, f))} {name.lower()}" for f, name in COUNTS.items())


def interval_text(gain: Estimate, currency: str) -> str:
    if math.isnan(gain.low):
        return "one trip gives no interval"
    return " to ".join(total(end, currency, sign=True) for end in (gain.low, gain.high))


def gain_text(gain: Estimate, currency: str) -> str:
    return f"{total(gain.mean, currency, sign=True)} ({interval_text(gain, currency)})"


def matrix_text(settings: Settings, currency: str) -> str:
    payoff = settings.payoff
    return (
        f"hit {price(payoff.beta, currency)}, false act {price(payoff.delta, currency)}, "
        f"miss {price(payoff.alpha, currency)}; acts above {percent(acting_threshold(settings))}"
    )


def against_passive(method: Method, outcome: Outcome, currency: str) -> str:
    amount = total(abs(outcome.gain.mean), currency)
    if method == PASSIVE:
        return "Passive Wait acts only when a fix lands inside. It is the baseline for the others."
    if outcome.gain.sign == 0:
        return f"{method.label} and Passive Wait are too close to call on these trips."
    side = "more" if outcome.gain.sign > 0 else "less"
    return f"{method.label} earns {amount} {side} than Passive Wait {PER}."


def leader_text(outcomes: Mapping[Method, Outcome], currency: str) -> str:
    leader = max(outcomes, key=lambda method: outcomes[method].value)
    if outcomes[leader].gain.sign > 0:
        gain = total(outcomes[leader].gain.mean, currency)
        return f"{leader.label} earns the most: {gain} more than Passive Wait {PER}."
    return "No forecast clearly beats Passive Wait with these payoffs."


def change_text(pinned: Outcome, present: Outcome) -> str:
    changes = [
        f"{count(abs(change))} {'more' if change > 0 else 'fewer'} {name.lower()}"
        for field, name in COUNTS.items()
        if (change := getattr(present, field) - getattr(pinned, field))
    ]
    if not changes:
        return "Both give the same hits, false acts and misses."
    return f"Your payoffs now give {listed(changes)} {PER} than the pinned ones."


def trade_off_text(sweeps: Sequence[ThresholdSweep], passive: Outcome) -> str:
    present = {sweep.method: sweep.outcomes[sweep.present] for sweep in sweeps}
    leader = max(present, key=lambda method: present[method].hits)
    hits, false_acts = present[leader].hits, present[leader].false_acts
    if hits <= passive.hits:
        return "With your payoffs, no forecast makes more hits than Passive Wait."
    return (
        f"With your payoffs, {leader.label} makes the most hits: {count(hits)} to Passive Wait's "
        f"{count(passive.hits)}, for {count(false_acts)} false acts {PER}."
    )


def threshold_text(sweep: ThresholdSweep, currency: str) -> str:
    implied = f"Your payoffs imply acting above {percent(sweep.implied)}"
    extra = sweep.outcomes[sweep.best].value - sweep.outcomes[sweep.implied].value
    if sweep.best == sweep.implied:
        return f"{implied}, and no other threshold earns more here."
    return (
        f"{implied}. On these trips, {percent(sweep.best)} would have earned "
        f"{total(extra, currency)} more {PER}."
    )


def winners_text(cells: Sequence[Cell]) -> str:
    clear = [cell.winner for cell in cells if cell.outcome.gain.sign]
    if not clear:
        return "Forecasting and Passive Wait are too close to call in every cell."
    ranked = sorted(dict.fromkeys(clear), key=clear.count, reverse=True)
    wins = [f"{method.label} leads in {clear.count(method)}" for method in ranked]
    close = len(cells) - len(clear)
    rest = f" Too close to call: {close}." if close else ""
    return f"Of these {len(cells)} pairs of costs, {listed(wins)}.{rest}"


def size_text(sizes: Sequence[Size], method: Method, currency: str) -> str:
    if not any(size.visits for size in sizes):
        return "No trip visits this fence at any of these sizes."
    best = max(sizes, key=lambda size: size.outcome.gain.mean)
    if not any(size.outcome.gain.sign > 0 for size in sizes):
        return f"{method.label} does not clearly beat Passive Wait on this fence at any size tried."
    gain, width = total(best.outcome.gain.mean, currency), length(best.width_m)
    return f"{method.label} adds the most when this fence is {width} wide: {gain} {PER}."


def verdict_text(result: Recommendation, currency: str) -> tuple[str, str]:
    """A headline, and the reason for it."""
    label, gain = result.best.method.label, gain_text(result.best.outcome.gain, currency)
    cap = f"your cap of {count(result.cap or 0)} false acts {PER}"
    keep = "Keep Passive Wait"
    doubt = "was too uncertain to rely on" if result.best.outcome.gain.mean > 0 else "vanished"
    return {
        Verdict.SWITCH: (f"Use {label}", f"Its gain over Passive Wait is {gain} {PER}."),
        Verdict.SWITCH_FOR_CAP: (
            f"Use {label}",
            f"Passive Wait breaks {cap}. This is the best that met it, with a gain of {gain}.",
        ),
        Verdict.NOT_PROVEN: (
            keep,
            f"{label} led while choosing, but on checking its gain {doubt}: {gain} {PER}.",
        ),
        Verdict.PASSIVE_BEST: (
            keep,
            "No forecast earned more" + ("." if result.cap is None else f" within {cap}."),
        ),
        Verdict.CAP_UNMET: (keep, f"Nothing stays within {cap}, not even Passive Wait."),
    }[result.verdict]


def settings_text(settings: Settings) -> str:
    source = "as your payoffs imply" if settings.threshold is None else "a tuned threshold"
    return (
        f"Act above {percent(acting_threshold(settings))} likely inside ({source}), forecast "
        f"{settings.cutoff_s:,.0f} s ahead, and look back {settings.lookback_s:,.0f} s."
    )


def arithmetic(figures: BusinessFigures, currency: str) -> dict[str, str]:
    """How each entry of the matrix comes about, keyed by its name in `Payoff`."""
    message = f"{price(figures.message_cost, currency)} message"
    return {
        "beta": f"{price(figures.conversion_value, currency)} conversion × "
        f"{brief(100 * figures.response_rate)}% respond {MINUS} {message}",
        "delta": f"{MINUS}({message} + {price(figures.annoyance_cost, currency)} annoyance)",
        "alpha": f"{MINUS}({price(figures.miss_cost, currency)} for a visit with no message)",
    }


def halves_text(halves: Halves) -> str:
    chosen, checked = halves.sizes
    if halves.by_driver and not all(unit.startswith("trip ") for unit in halves.units):
        trips = counted(int((~halves.choosing).sum()), "trip")
        return f"Chosen on {chosen} drivers, then measured on {checked} others ({trips})."
    return (
        f"Chosen on {chosen} trips, then measured on {checked} others. Too few drivers are "
        "known to keep them apart, so other people's trips may differ."
    )


def study_text(result: Result) -> str:
    evaluation = result.evaluation
    cooldown_s, fences = evaluation.settings.cooldown_s, evaluation.fences
    if evaluation.measure is not trip_tallies:
        return basis(result)
    where = _squares(evaluation) if fences is None else f"your {counted(len(fences), 'fence')}"
    fires = "once a trip" if cooldown_s is None else f"again after {duration(cooldown_s)}"
    visits = count(PER_TRIPS * visits_in(result) / len(result.pieces))
    return (
        f"{basis(result)} On {where}, that is {visits} visits {PER}. "
        f"A fence may fire {fires}, as when deployed."
    )


def study_caveats(study: Evaluation, result: Result | None, has_fences: bool) -> list[str]:
    """What a reader must know before trusting any figure."""
    caveats, evaluation = [], result.evaluation if result else study
    if evaluation.fences is None:
        why = "No measured trip visits your fences" if has_fences else "You have no fences yet"
        caveats.append(
            f"{why}, so these figures are for {_squares(evaluation)}. Draw your own in Replay."
        )
    few = too_few([piece.trip.driver for piece in evaluation.pieces])
    if result and result.is_complete and (visits := round(visits_in(result))) < FEW_VISITS:
        few = few or counted(visits, "fence visit")
    if few:
        caveats.append(f"These figures rest on only {few}, so take them as a hint.")
    return caveats + [SPARSE_CAVEAT] * evaluation.dataset.sparse


def _squares(evaluation: Evaluation) -> str:
    return f"a grid of {length(evaluation.protocol.cell_m)} squares"


def so_far(result: Result) -> str:
    """An ending for a finding that rests on only the first trips of a run."""
    done, wanted = len(result.pieces), len(result.evaluation.pieces)
    return "" if done == wanted else f" (So far: {done:,} of {wanted:,} trips.)"

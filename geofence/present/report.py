"""The scoreboard, the settings and the presenter's totals, as HTML for the page and the export."""

from collections.abc import Iterable, Sequence
from html import escape

from geofence.analysis.average import Average
from geofence.datasets.examples import is_planted
from geofence.evaluation.replay import Replay
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.scoring import outcomes
from geofence.model.settings import Settings
from geofence.present.sentences.basis import scope
from geofence.present.sentences.captions import late_catches, verdict
from geofence.wording import brief, money, number, percent

SCORING_TITLES = {"once": "As deployed: an act silences the fence", "paper": "The paper's scoring"}
DIFFERENCE = (
    "The paper's scoring lets a fence try again after a false act. "
    "A real phone cannot know that it was wrong, so as deployed any act starts the cool-down."
)
OUTCOMES = {"hit": "✓ Hits", "false": "✕ False acts", "miss": "○ Misses"}


def scoreboard(replays: Sequence[Replay]) -> str:
    groups = "".join(f'<th colspan="4">{title}</th>' for title in SCORING_TITLES.values())
    heads = "".join(f'<th class="{kind}">{word}</th>' for kind, word in OUTCOMES.items())
    heads += '<th class="value">Value</th>'
    rows = "".join(
        f"<tr><th>{replay.method.label}</th>{''.join(_cells(replay))}</tr>" for replay in replays
    )
    late = f"<p>{sentence}</p>" if (sentence := late_catches(replays)) else ""
    return (
        f'<section class="report scoreboard"><table><thead><tr><th rowspan="2">'
        f"Scoreboard for the whole trip</th>{groups}</tr><tr>{heads * 2}</tr></thead>"
        f"<tbody>{rows}</tbody></table><p>{DIFFERENCE}</p>{late}</section>"
    )


def _cells(replay: Replay) -> Iterable[str]:
    for scoring in SCORING_TITLES:
        yield from (f"<td>{n:,.0f}</td>" for n in outcomes(replay.tally, scoring).sum(axis=0))
        yield f'<td class="value">{number(replay.value(scoring).sum(), sign=True)}</td>'


def settings_list(settings: Settings) -> str:
    payoff, cooldown_s = settings.payoff, settings.cooldown_s
    rate = f"{settings.rate_per_min:g}" + (", every point kept" if settings.keep_all else "")
    entries = {
        "Hit β": brief(payoff.beta),
        "False act δ": brief(payoff.delta),
        "Miss α": brief(payoff.alpha),
        "Fixes per minute λ": rate,
        "Chance of outlasting the forecast ε": percent(settings.epsilon),
        "Cutoff t*": f"{settings.cutoff_s:,.0f} s",
        "Look-back ω": f"{settings.lookback_s:,g} s",
        "Position error σm": f"{settings.sigma_m:,g} m" + ", added" * settings.add_noise,
        "GP kernel": settings.kernel,
        "Cool-down": "the rest of the trip" if cooldown_s is None else f"{cooldown_s:,g} s",
        "Random seed": str(settings.seed),
    }
    if settings.threshold is not None:
        entries["Chosen threshold"] = percent(settings.threshold)
    items = "".join(
        f"<div><dt>{name}</dt><dd>{escape(text)}</dd></div>" for name, text in entries.items()
    )
    return f'<section class="report"><dl>{items}</dl></section>'


def totals(
    shown: Scenario, replays: Sequence[Replay], average: Average | None, *, final: bool
) -> str:
    """What each method earned on this trip beside its average. A `final` None will never come."""
    currency, planted = shown.currency, [f.name for f in shown.fences if is_planted(f)]

    def figure(amount: float | None, what: str) -> str:
        text = ("–" if final else "…") if amount is None else escape(money(amount, currency))
        return f"<div><strong>{text}</strong><span>{what}</span></div>"

    this = "over this picked trip" if shown.picked else "over this trip"
    over = (
        f"a whole trip, on average over {scope(average.result)}"
        if average
        else "a whole trip, on average"
    )
    cards = "".join(
        f'<article data-method="{replay.method.label}">'
        f"{figure(replay.value('once').sum(), this)}"
        f"{figure(average.means[side] if average else None, over)}</article>"
        for side, replay in enumerate(replays)
    )
    notes = [verdict(average, currency)] if average else []
    notes += [f"“{name}” was placed to suit a trip, so no average counts it." for name in planted]
    notes += ["These trips are only part of an upload."] * shown.dataset.is_excerpt
    ending = escape(" ".join(notes)) if final else "Working out the average…"
    return f'<section class="report totals">{cards}<p>{ending}</p></section>'

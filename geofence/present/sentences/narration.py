"""Why a method acts or waits, in words, for every moment of a trip."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofence.decision.rules import NEVER
from geofence.evaluation.events import HIT, MISS, Event
from geofence.evaluation.replay import Replay
from geofence.wording import clock, percent, percents_apart

LIVE = "{p}"  # The browser puts the curve's present value here.
LINGER_S = 60.0  # How long an outcome is talked about.
FOREVER_S = 1e12


class Span(NamedTuple):
    """A sentence, true from `start_s` until just before `end_s`. `tone` is a kind of event."""

    start_s: float
    end_s: float
    text: str
    tone: str = ""


@dataclass(frozen=True)
class Narrator:
    """Speaks of one fence in one replay, from the given rows of its curves and its events."""

    replay: Replay
    fence: int
    rows: range
    events: Sequence[Event]

    def spans(self) -> list[Span]:
        """Where they overlap, the later one in the list holds."""
        acts = [event for event in self.events if event.kind != MISS]
        misses = [event for event in self.events if event.kind == MISS]
        return [
            *self._idle(),
            *(span for row in self.rows for span in self._waiting(row)),
            *map(self._silent, acts),
            *map(self._outcome, sorted([*acts, *misses])),
        ]

    def note(self) -> str:
        """Says so if the fence stays silent because no forecast can fire it."""
        has_acted = any(event.kind != MISS for event in self.events)
        if self._is_passive or not self._threshold or has_acted:
            return ""
        curves = self.replay.curves
        foreseen = [curves.peak[row] for row in self.rows if curves.p[row, 0] <= self._threshold]
        peak = max(foreseen, default=0.0)
        if peak > self._threshold:
            return ""
        chance, needed = self._told_apart(peak)
        # A curve too low to draw is not kept, so its peak is unknown.
        how = f"the peak is {chance}, below" if foreseen else "it stays below"
        return f"This fence can never fire on a forecast here: {how} {needed}."

    @property
    def _is_passive(self) -> bool:
        return self.replay.method.is_passive

    @cached_property
    def _on_exit(self) -> bool:
        return self.replay.fences[self.fence].trigger == "exit"

    @cached_property
    def _threshold(self) -> float | None:
        payoff = self.replay.method.deciding_payoff(self.replay.settings)
        return payoff.threshold if payoff.is_ordinary else None

    @property
    def _needed(self) -> str:
        return f"the {percent(self._threshold or 0)} needed"

    def _told_apart(self, p: float) -> tuple[str, str]:
        """A chance, and the one needed."""
        chance, needed = percents_apart(p, self._threshold or 0)
        return chance, f"the {needed} needed"

    def _likely(self, chance: str = LIVE) -> str:
        return f"{chance} likely {'to have left' if self._on_exit else 'inside'}"

    def _idle(self) -> Iterator[Span]:
        case = self.replay.case
        if self._is_passive:
            where = "inside" if self._on_exit else "outside"
            yield Span(0, FOREVER_S, f"The last fix was {where}: wait for the next one.")
        else:
            course = "stays inside" if self._on_exit else "does not reach"
            yield Span(0, FOREVER_S, f"The forecast {course} this fence: wait.")
        if self._on_exit:
            inside = self.replay.fences[self.fence].shape(case.frame).contains(case.fixes.xy_m)
            armed_s = case.fixes.t_s[inside].min(initial=FOREVER_S)
            yield Span(0, armed_s, "An exit fence is armed by a fix inside, and none has come.")
        if case.scored_from_s:
            yield Span(0, case.scored_from_s, "Collecting fixes: nothing is scored yet.")
        yield Span(case.fixes.t_s[-1], FOREVER_S, "The trip is over.")

    def _waiting(self, row: int) -> Iterator[Span]:
        curves, step = self.replay.curves, self.replay.steps[row]
        fix_s, until_s = curves.fix_s[row], curves.until_s[row]
        if step == NEVER:
            yield Span(fix_s, until_s, self._holding(row))
            end_s, after = fix_s + curves.p.shape[1] - 1, "The forecast has run out"
            if self._is_passive:
                return
        else:
            end_s, after = fix_s + step, "The moment to act fell in the cool-down"
            yield Span(fix_s, min(end_s, until_s), self._planning(row))
        if end_s < until_s:
            yield Span(end_s, until_s, f"{after}: wait for the next fix.")

    def _holding(self, row: int) -> str:
        peak = self.replay.curves.peak[row]
        if self._threshold is None:
            return f"{self._likely()}. With this matrix, acting is worth no more: wait."
        chance, needed = self._told_apart(peak)
        if self._is_passive:
            return f"{self._likely(chance)} at the last fix, below {needed}: wait."
        if peak <= self._threshold:
            return f"{self._likely()}. This forecast peaks at {chance}, below {needed}: wait."
        return (
            f"{self._likely()}, peaking at {chance}. That passes {needed}, "
            "but keeping the act for the next fix is worth more: wait."
        )

    def _planning(self, row: int) -> str:
        p, step = self.replay.curves.p[row], self.replay.steps[row]
        fix_s = self.replay.curves.fix_s[row]
        plan = f"act at {clock(fix_s + step)}"
        if self._threshold is None:
            return f"{self._likely()}: wait. It will {plan} unless a new fix comes first."
        if (first := int(np.argmax(p > self._threshold))) < step:
            return (
                f"{self._likely()}. It could act from {clock(fix_s + first)}, but waits for "
                f"{percent(p[step])}: it will {plan} unless a new fix comes first."
            )
        # Not "below": as it rises, the live chance comes to read the same as the threshold.
        return (
            f"{self._likely()}, not yet above {self._needed}: wait. "
            f"It will {plan} unless a new fix comes first."
        )

    def _silent(self, act: Event) -> Span:
        cooldown_s = self.replay.settings.cooldown_s
        end_s = FOREVER_S if cooldown_s is None else act.t_s + cooldown_s
        until = "for the rest of the trip" if cooldown_s is None else f"until {clock(end_s)}"
        verdict = "a hit" if act.kind == HIT else "a false act"
        chance, _ = self._told_apart(act.p)
        why = f"It acted at {clock(act.t_s)}, {self._likely(chance)}: {verdict}."
        return Span(act.t_s, end_s, f"{why} The fence is now silent {until}.", act.kind)

    def _outcome(self, event: Event) -> Span:
        cooldown_s = self.replay.settings.cooldown_s
        is_brief = event.kind != MISS and cooldown_s is not None
        linger_s = min(LINGER_S, max(cooldown_s or 0, 1)) if is_brief else LINGER_S
        text = self._missing(event) if event.kind == MISS else self._acting(event)
        return Span(event.t_s, event.t_s + linger_s, text, event.kind)

    def _acting(self, act: Event) -> str:
        chance, needed = self._told_apart(act.p)
        if self._threshold is None:
            why = "and with this matrix acting is worth more"
        elif self.replay.method.looks_ahead:
            why = f"above {needed}, and waiting longer would gain nothing"
        else:
            why = f"above {needed}"
        truths = ("had left", "had not left") if self._on_exit else ("was inside", "was outside")
        verdict = f"{truths[0]}: a hit" if act.kind == HIT else f"{truths[1]}: a false act"
        return f"{self._likely(chance)}, {why}: act. The user {verdict}."

    def _missing(self, miss: Event) -> str:
        left = f"The user {'came back' if self._on_exit else 'left'} at {clock(miss.t_s)}"
        if any(event.t_s < miss.t_s for event in self.events):
            return f"{left}, and it had acted only at the wrong time: a miss."
        if self._is_passive and self._threshold is not None:
            where = "outside" if self._on_exit else "inside"
            return f"{left}, and no fix had shown them {where}: a miss."
        return f"{left}, and it had not acted: a miss."

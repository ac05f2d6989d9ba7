"""Many cases under one predictor, kept so that any rule and matrix can be scored with no refit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from geofence.arrays import Array
from geofence.decision.layouts import FenceIndex, Grid, Layout, LocalFences
from geofence.decision.methods import Method
from geofence.evaluation.cases import Case, Curves
from geofence.evaluation.replay import forecast_all
from geofence.evaluation.scoring import Count, Score, schedule, score, uncancelled
from geofence.evaluation.visits import Visits
from geofence.model.settings import Settings
from geofence.predictors.routes import Routes

PER_CASE = 2**32  # Fence f of case c is numbered c × PER_CASE + f.
SPREAD_SAMPLES = 8

# A fleet tally has Count's columns, and then these.
LATE_CATCHES = len(Count)  # Misses that a straight line between fixes reports after the fact.
SPREAD_M = LATE_CATCHES + 1
COLUMNS = SPREAD_M + 1


@dataclass(frozen=True, eq=False)
class Truth:
    """Cases, their fences, and all that is the same for every method."""

    cases: Sequence[Case]
    layouts: list[Layout]
    visits: Visits
    crossed_by_line: Array

    @classmethod
    def of(cls, cases: Sequence[Case], fences: FenceIndex | None, cell_m: float) -> "Truth":
        """With no `fences`, each case gets the paper's grid."""
        layouts = [layout_for(case, fences, cell_m) for case in cases]

        def visits(of_cases: Sequence[Case]) -> Visits:
            found = (case.visits(layout) for case, layout in zip(of_cases, layouts, strict=True))
            numbered = (replace(v, fence=v.fence + n * PER_CASE) for n, v in enumerate(found))
            return Visits.join(list(numbered))

        lines = [replace(case, track=case.fixes) for case in cases]
        return cls(cases, layouts, visits(cases), visits(lines).fence)


def layout_for(case: Case, fences: FenceIndex | None, cell_m: float) -> Layout:
    if fences is None:
        return Grid.around(case.track.xy_m[case.track.t_s >= case.scored_from_s], cell_m)
    return LocalFences(fences, case.frame)


@dataclass(frozen=True, eq=False)
class Outlook:
    """Holds only curves that pass `floor`, so it serves any matrix whose own floor is no lower."""

    truth: Truth
    curves: Curves
    spread_m: Array
    floor: float

    @classmethod
    def of(
        cls, truth: Truth, predictor: str, settings: Settings, routes: Routes | None, floor: float
    ) -> "Outlook":
        steps = len(settings.steps_s)
        moments = ((np.arange(SPREAD_SAMPLES) + 0.5) * steps / SPREAD_SAMPLES).astype(int)
        forecasts = forecast_all(truth.cases, predictor, settings, routes)
        parts, spread_m = [], []
        for number, (case, layout) in enumerate(zip(truth.cases, truth.layouts, strict=True)):
            own = list(islice(forecasts, len(case.deciding)))
            parts.append(case.curves(layout, own, floor, steps).renumbered(number * PER_CASE))
            spread_m.append(np.mean([f.at(moments).spread_m() for f in own]) if own else 0.0)
        return cls(truth, Curves.join(parts, steps), np.array(spread_m), floor)

    def score(self, method: Method, settings: Settings) -> Score:
        """Per fence and case; see PER_CASE for the numbering."""
        attempts = uncancelled(self.curves, schedule(self.curves, method, settings))
        return score(attempts, self.truth.visits, settings.cooldown_s)

    def tally(self, method: Method, settings: Settings) -> Array:
        """Shape (cases, COLUMNS)."""
        scored = self.score(method, settings)
        late = scored.tally[:, Count.MISSES] * np.isin(scored.fences, self.truth.crossed_by_line)
        tally = np.zeros((len(self.spread_m), COLUMNS))
        np.add.at(tally[:, :SPREAD_M], scored.fences // PER_CASE, np.c_[scored.tally, late])
        tally[:, SPREAD_M] = self.spread_m
        return tally

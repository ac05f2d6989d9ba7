"""From a fleet result to one trip of it in Replay, with the same fixes and fences."""

from dataclasses import dataclass, replace

import numpy as np

from geofence.decision.layouts import Grid
from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.fleet import Evaluation
from geofence.evaluation.outlook import Outlook, Truth
from geofence.evaluation.protocols import Piece, PieceRef, make_case
from geofence.evaluation.scoring import value
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.payoff import Payoff
from geofence.project.saved.scenario import Scenario

CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


@dataclass(frozen=True, eq=False)
class Pick:
    run: Evaluation
    method: Method
    payoff: Payoff
    kind: str
    piece: Piece
    repeat: int
    value: float
    passive_value: float

    def scenario(self, dataset: Dataset) -> Scenario:
        job = self.run.job
        return Scenario(
            dataset=dataset,
            trip_id=self.piece.trip.id,
            fences=job.fences.fences if job.fences else self._cells(),
            settings=replace(job.settings, payoff=self.payoff),
            methods=(self.method, PASSIVE),
            title=f"The {self.kind} of {len(self.run.pieces):,} trips",
            picked=True,
            piece=PieceRef(job.protocol, self.piece.index, self.repeat),
        )

    def _cells(self) -> tuple[Fence, ...]:
        """The grid cells that were entered or acted on. The others earn nothing."""
        job = self.run.job
        settings = replace(job.settings, payoff=self.payoff)
        case = make_case(self.piece, settings, self.repeat)
        truth = Truth.of([case], None, job.protocol.cell_m)
        grid, numbers = truth.layouts[0], {}
        assert isinstance(grid, Grid)
        by_first_visit = truth.visits.fence[truth.visits.start_s.argsort()]
        numbers.update(dict.fromkeys(by_first_visit.tolist()))
        for method in self.method, PASSIVE:
            floor = method.deciding_payoff(settings).floor
            outlook = Outlook.of(truth, method.predictor, settings, job.routes, floor)
            numbers.update(dict.fromkeys(outlook.score(method, settings).fences.tolist()))
        outlines = (case.frame.to_lonlat((grid.cell(n) + CORNERS) * grid.cell_m) for n in numbers)
        return tuple(Fence.polygon(f"Square {n}", o.tolist()) for n, o in enumerate(outlines, 1))


def picks(run: Evaluation, method: Method, payoff: Payoff, scoring: str) -> list[Pick]:
    """The best, the median and the worst case, by gain over Passive Wait."""
    own, passive = (value(run.tally(m, payoff), payoff, scoring) for m in (method, PASSIVE))
    order = np.argsort(own - passive, axis=None, kind="stable")
    found = []
    for kind, rank in ("best", -1), ("most typical", len(order) // 2), ("worst", 0):
        at = divmod(int(order[rank]), own.shape[1])
        found.append(
            Pick(run, method, payoff, kind, run.pieces[at[0]], at[1], own[at], passive[at])
        )
    return found

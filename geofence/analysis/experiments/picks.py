"""From a fleet result to one trip of it in Replay, with the same fixes and fences."""

from dataclasses import dataclass, replace

import numpy as np

from geofence.decision.methods import PASSIVE, Method
from geofence.evaluation.batch import Batch
from geofence.evaluation.description import Result
from geofence.evaluation.protocols import Fleet, PieceRef
from geofence.evaluation.sampling import Piece
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.scoring import value
from geofence.model.fences import Fence
from geofence.model.payoff import Payoff

CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


@dataclass(frozen=True, eq=False)
class Pick:
    run: Result
    method: Method
    payoff: Payoff
    kind: str
    piece: Piece
    repeat: int
    value: float
    passive_value: float

    def scenario(self) -> Scenario:
        evaluation = self.run.evaluation
        assert isinstance(evaluation.protocol, Fleet)
        return Scenario(
            dataset=evaluation.dataset,
            trip_id=self.piece.trip.id,
            fences=self._cells() if evaluation.fences is None else evaluation.fences,
            settings=replace(evaluation.settings, payoff=self.payoff),
            methods=(self.method, PASSIVE),
            title=f"The {self.kind} of {len(self.run.pieces):,} trips",
            picked=True,
            piece=PieceRef(evaluation.protocol, self.piece.index, self.repeat),
        )

    def _cells(self) -> tuple[Fence, ...]:
        """The grid cells that were entered or acted on. The others earn nothing."""
        evaluation = self.run.evaluation
        settings, protocol = replace(evaluation.settings, payoff=self.payoff), evaluation.protocol
        case = protocol.case(self.piece, settings, self.repeat)
        batch = Batch([case], settings, evaluation.cell_m, evaluation.past_of(self.method))
        by_first_visit = batch.visits.fence[batch.visits.start_s.argsort()]
        scored = (batch.score(method, settings).fences for method in (self.method, PASSIVE))
        numbers = list(dict.fromkeys(np.concatenate([by_first_visit, *scored]).tolist()))
        centres_m = batch.layout.regions(np.array(numbers)).boxes_m.mean(axis=0).T
        outlines = (
            case.frame.to_lonlat(middle + CORNERS * evaluation.cell_m) for middle in centres_m
        )
        return tuple(Fence.polygon(f"Square {n}", o.tolist()) for n, o in enumerate(outlines, 1))


def picks(run: Result, method: Method, payoff: Payoff, scoring: str) -> list[Pick]:
    """The best, the median and the worst case, by gain over Passive Wait."""
    own, passive = (value(run.of(m, payoff), payoff, scoring) for m in (method, PASSIVE))
    order = np.argsort(own - passive, axis=None, kind="stable")
    found = []
    for kind, rank in ("best", -1), ("most typical", len(order) // 2), ("worst", 0):
        at = divmod(int(order[rank]), own.shape[1])
        found.append(
            Pick(run, method, payoff, kind, run.pieces[at[0]], at[1], own[at], passive[at])
        )
    return found

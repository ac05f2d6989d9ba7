"""The paper's claims, each turned into a difference whose interval gives a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from geofence.analysis.experiments.sweeps import VARIABLES, Point, varied
from geofence.arrays import Array
from geofence.decision.methods import GP, PAPER, PAPERS_THREE, PASSIVE, Method
from geofence.evaluation.description import Evaluation, Result
from geofence.evaluation.measures import SPREAD_M
from geofence.evaluation.scoring import Count, outcomes
from geofence.evaluation.summary import Bootstrap, Estimate, values
from geofence.model.payoff import PRESETS, Payoff
from geofence.model.settings import Settings

HOLDS, FAILS, UNCLEAR = "holds", "does not hold", "too close to call"
TOO_FEW = "too few trips"
LEAST_TRIPS = 6  # Fewer all agree by chance more than one time in twenty.
# "Little" and "comparable" mean within this share of what catching every visit would earn.
SMALL_SHARE = 0.05

DEFAULT: Point = ("kernel", Settings().kernel)
KERNELS: list[Point] = [("kernel", kernel) for kernel in VARIABLES["kernel"].values]
POINTS: list[Point] = [
    *KERNELS,
    *(("rate", 0.25), ("rate", 4), ("epsilon", 0.1), ("epsilon", 0.9)),
    *(("cell", 500), ("cell", 2500), ("lookback", 600), ("sigma", 500)),
]


def claim_evaluations(evaluation: Evaluation) -> dict[Point, Evaluation]:
    """The claims are about the paper's own methods, matrices, defaults and grid."""
    papers = replace(
        evaluation,
        methods=PAPERS_THREE,
        settings=Settings(seed=evaluation.settings.seed),
        protocol=replace(evaluation.protocol, cell_m=1000),
        fences=None,
        also=tuple(PRESETS.values()),
    )
    return {point: varied(papers, point) for point in POINTS}


@dataclass(frozen=True)
class Evidence:
    """Per-trip figures under one matrix and scoring."""

    runs: Mapping[Point, Result]
    payoff: Payoff
    scoring: str

    def value(self, at: Point = DEFAULT, method: Method = PAPER) -> Array:
        return values(self.runs[at], method, self.payoff, self.scoring)

    def gain(self, at: Point = DEFAULT, method: Method = PAPER) -> Array:
        return self.value(at, method) - self.value(at, PASSIVE)

    def tally(self, method: Method) -> Array:
        return self.runs[DEFAULT].of(method, self.payoff).mean(axis=1)

    def acts(self, method: Method) -> Array:
        return outcomes(self.tally(method), self.scoring)[:, :2].sum(axis=1)

    def small(self) -> Array:
        return SMALL_SHARE * self.payoff.beta * self.tally(PASSIVE)[:, Count.ENTERED]

    def kernel_range(self) -> Array:
        ranked = sorted((self.value(kernel) for kernel in KERNELS), key=lambda each: each.mean())
        return ranked[-1] - ranked[0]


@dataclass(frozen=True)
class Claim:
    """It holds if `margin`, which `measure` describes, is above zero."""

    statement: str
    measure: str
    margin: Callable[[Evidence], Array]
    presets: tuple[str, ...] = tuple(PRESETS)


CLAIMS = [
    Claim("The GP with trend beats Passive Wait", "its gain", lambda e: e.gain()),
    Claim("The plain GP beats Passive Wait", "its gain", lambda e: e.gain(method=GP)),
    Claim(
        "The gain is larger when fixes are rare",
        "gain at 0.25 fixes a minute, minus gain at 4",
        lambda e: e.gain(("rate", 0.25)) - e.gain(("rate", 4)),
    ),
    Claim(
        "With frequent fixes, forecasting adds little",
        "5% of the ceiling, minus gain at 4 a minute",
        lambda e: e.small() - e.gain(("rate", 4)),
    ),
    Claim(
        "The gain is larger for alert zones than for advertising",
        "the difference in gain",
        lambda e: e.gain() - replace(e, payoff=PRESETS["advertising"]).gain(),
        ("alert-zone",),
    ),
    Claim(
        "The trend improves on the plain GP",
        "the difference in value",
        lambda e: e.value() - e.value(method=GP),
        ("alert-zone",),
    ),
    Claim(
        "The trend makes the forecast narrower",
        "by how many metres",
        lambda e: (e.tally(GP) - e.tally(PAPER))[:, SPREAD_M],
        ("alert-zone",),
    ),
    Claim(
        "The trend makes it act more often",
        "the difference in acts",
        lambda e: e.acts(PAPER) - e.acts(GP),
        ("alert-zone",),
    ),
    Claim(
        "A longer forecast earns more",
        "value at ε = 10%, minus value at 90%",
        lambda e: e.value(("epsilon", 0.1)) - e.value(("epsilon", 0.9)),
    ),
    Claim(
        "The gain is larger for small fences",
        "gain at 500 m, minus gain at 2,500 m",
        lambda e: e.gain(("cell", 500)) - e.gain(("cell", 2500)),
    ),
    Claim("It still wins with large fences", "gain at 2,500 m", lambda e: e.gain(("cell", 2500))),
    Claim(
        "Looking back too far hurts",
        "value at 300 s, minus value at 600 s",
        lambda e: e.value() - e.value(("lookback", 600)),
    ),
    Claim(
        "It still wins with very noisy fixes",
        "gain at a position error of 500 m",
        lambda e: e.gain(("sigma", 500)),
    ),
    Claim(
        "The kernel hardly matters",
        "5% of the ceiling, minus the kernels' range",
        lambda e: e.small() - e.kernel_range(),
    ),
]


def judge(runs: Mapping[Point, Result], scoring: str) -> list[tuple[Claim, dict[str, Estimate]]]:
    """Each claim with its margin under each preset that it is about."""
    estimate = Bootstrap(runs[DEFAULT].drivers)
    evidence = {name: Evidence(runs, payoff, scoring) for name, payoff in PRESETS.items()}
    return [(c, {name: estimate(c.margin(evidence[name])) for name in c.presets}) for c in CLAIMS]


def verdict(margin: Estimate, trips: int) -> str:
    if trips < LEAST_TRIPS:
        return TOO_FEW
    return {1: HOLDS, -1: FAILS, 0: UNCLEAR}[margin.sign]

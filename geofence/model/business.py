"""The payoff matrix, built from figures that a business already has."""

from dataclasses import dataclass, replace

from geofence.errors import require_between
from geofence.model.payoff import Payoff
from geofence.wording import MINUS, brief

LARGEST_AMOUNT = 1e8
DECIMALS = 9  # Keeps 21 × 0.05 − 0.05 equal to 1.


@dataclass(frozen=True, kw_only=True)
class BusinessFigures:
    """Amounts are in the user's currency, and costs are positive. The defaults are advertising."""

    conversion_value: float = 21.0
    response_rate: float = 0.05
    message_cost: float = 0.05
    annoyance_cost: float = 0.2
    miss_cost: float = 0.5

    def __post_init__(self) -> None:
        for name, figure in vars(self).items():
            most = 1 if name == "response_rate" else LARGEST_AMOUNT
            require_between(f"The {name.replace('_', ' ')}", figure, 0, most)

    @property
    def payoff(self) -> Payoff:
        hit = self.conversion_value * self.response_rate - self.message_cost
        return Payoff(
            alpha=_tidy(-self.miss_cost),
            beta=_tidy(hit),
            delta=_tidy(-self.message_cost - self.annoyance_cost),
        )

    def matching(self, payoff: Payoff) -> "BusinessFigures | None":
        """The nearest figures that give `payoff`, or None if no figures do.

        The response rate and the cost of a message are facts, so they change last.
        """
        if payoff == self.payoff:
            return self
        message_cost = max(min(self.message_cost, -payoff.delta), -payoff.beta, 0.0)
        response_rate = self.response_rate or BusinessFigures().response_rate
        amounts = {
            "conversion_value": _tidy((payoff.beta + message_cost) / response_rate),
            "message_cost": _tidy(message_cost),
            "annoyance_cost": _tidy(-payoff.delta - message_cost),
            "miss_cost": _tidy(-payoff.alpha),
        }
        if not all(0 <= amount <= LARGEST_AMOUNT for amount in amounts.values()):
            return None
        return replace(self, response_rate=response_rate, **amounts)

    def arithmetic(self, currency: str) -> dict[str, str]:
        """How each entry of the matrix comes about, keyed by its name in `Payoff`."""
        message = f"{price(self.message_cost, currency)} message"
        return {
            "beta": f"{price(self.conversion_value, currency)} conversion × "
            f"{brief(100 * self.response_rate)}% respond {MINUS} {message}",
            "delta": f"{MINUS}({message} + {price(self.annoyance_cost, currency)} annoyance)",
            "alpha": f"{MINUS}({price(self.miss_cost, currency)} for a visit with no message)",
        }


def price(amount: float, currency: str) -> str:
    """Two decimals, or up to four where they matter, so that the arithmetic adds up."""
    whole, _, decimals = brief(abs(amount)).partition(".")
    return f"{MINUS if amount < 0 else ''}{_prefix(currency)}{whole}.{decimals:0<2}"


def total(amount: float, currency: str, *, sign: bool = False) -> str:
    """A sum over many trips: whole units, unless it is small."""
    digits = 2 if 0 < round(abs(amount), 2) < 10 else 0
    rounded = round(amount, digits)
    lead = MINUS if rounded < 0 else "+" if sign and rounded > 0 else ""
    return f"{lead}{_prefix(currency)}{abs(rounded):,.{digits}f}"


def compact(amount: float, currency: str) -> str:
    """As `total`, but short enough for a cell of a chart: $12.5k, $3.2M."""
    for size, letter in (1e9, "B"), (1e6, "M"), (1e3, "k"):
        if amount >= max(0.9995 * size, 10_000):
            return f"{_prefix(currency)}{float(f'{amount / size:.3g}'):,g}{letter}"
    return total(amount, currency)


def _prefix(currency: str) -> str:
    """A code such as CHF stands apart from its amount, and a symbol does not."""
    return currency + " " * currency[-1:].isalpha()


def _tidy(amount: float) -> float:
    return round(amount, DECIMALS) + 0.0

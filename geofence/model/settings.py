"""Everything that a user can tune."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geofence import limits
from geofence.arrays import Array
from geofence.errors import InputError, require_between
from geofence.model.kernels import KERNELS
from geofence.model.payoff import Payoff


def cutoff_s(rate_per_min: float, epsilon: float) -> float:
    """t*: the time by which a new fix has come, but for a chance of `epsilon`."""
    return -60 * math.log(epsilon) / rate_per_min


@dataclass(frozen=True, kw_only=True)
class Settings:
    """docs/reference.md describes each field."""

    payoff: Payoff = Payoff()  # noqa: RUF009 (it is frozen)
    rate_per_min: float = 0.5
    epsilon: float = 0.2
    lookback_s: float = 300.0
    sigma_m: float = 3.0
    kernel: str = "squared-exponential"
    cooldown_s: float | None = None
    threshold: float | None = None
    seed: int = 0
    keep_all: bool = False
    add_noise: bool = False

    def __post_init__(self) -> None:
        require_between("The rate (fixes per minute)", self.rate_per_min, 0.001, 600)
        require_between("Epsilon", self.epsilon, 1e-9, 0.999)
        require_between("The look-back in seconds", self.lookback_s, 0, 86_400)
        require_between("Sigma (the position error in metres)", self.sigma_m, 0.01, 100_000)
        require_between("The seed", self.seed, 0, 2**53 - 1)
        if self.cooldown_s is not None:
            require_between("The cool-down in seconds", self.cooldown_s, 0, 1e9)
        if self.threshold is not None:
            require_between("The threshold", self.threshold, 0, 0.999)
        if not isinstance(self.payoff, Payoff):
            raise InputError("The payoff must be a Payoff(alpha, beta, delta).")
        if self.seed != int(self.seed):
            raise InputError(f"The seed must be a whole number, not {self.seed}.")
        if not (isinstance(self.keep_all, bool) and isinstance(self.add_noise, bool)):
            raise InputError("keep_all and add_noise must be true or false.")
        if not isinstance(self.kernel, str) or self.kernel not in KERNELS:
            raise InputError(f"Unknown kernel “{self.kernel}”. Choose from {', '.join(KERNELS)}.")
        if self.cutoff_s > limits.CUTOFF_S:
            raise InputError(
                f"The cutoff t* would be {self.cutoff_s:,.0f} s; the limit is "
                f"{limits.CUTOFF_S:,} s. Raise the rate or epsilon."
            )

    @property
    def cutoff_s(self) -> float:
        return cutoff_s(self.rate_per_min, self.epsilon)

    @property
    def steps_s(self) -> Array:
        """The moments of a forecast: 0, 1, 2 … s up to t*."""
        return np.arange(int(self.cutoff_s) + 1.0)


def forecasting_part(settings: Settings) -> Settings:
    """The settings with all that only affects deciding reset: the cache key of a forecast."""
    return replace(settings, payoff=Payoff(), cooldown_s=None, threshold=None)

"""How fixes arrive: their gaps, their rate, and whether they look like a Poisson process."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, pdtr

from geofence.arrays import Array
from geofence.model.trips import Trip, estimate_rate

LEVEL = 0.05
LEAST_EXPECTED = 5  # Per class, for the chi-square approximation to hold.
FIXES_PER_BIN = 1.5  # Bins are a minute long, or longer if they would be nearly all empty.


@dataclass(frozen=True, eq=False)
class Arrivals:
    """`users` has the columns user, fixes, rate_per_min, p_value (NaN if untested) and trips."""

    gaps_s: Array
    rate_per_min: float
    users: pd.DataFrame

    @property
    def round_rate_per_min(self) -> float:
        """As it is shown, and offered as a setting."""
        return float(f"{self.rate_per_min:.2g}")

    @property
    def tested(self) -> int:
        return int(self.users.p_value.notna().sum())

    @property
    def passed(self) -> int:
        return int((self.users.p_value >= LEVEL).sum())


def arrival_statistics(trips: Sequence[Trip]) -> Arrivals:
    """Only gaps inside trips count: between them the phone may have been off."""
    by_user = defaultdict(list)
    for trip in trips:
        if len(trip) > 1:
            by_user[trip.user or trip.id].append(trip)
    rows = [
        (
            user,
            sum(map(len, own)),
            estimate_rate(own),
            poisson_p_value(_counts_per_bin(own)),
            len(own),
        )
        for user, own in by_user.items()
    ]
    users = pd.DataFrame(rows, columns=["user", "fixes", "rate_per_min", "p_value", "trips"])
    gaps_s = np.concatenate([np.diff(trip.time_s) for trip in trips])
    return Arrivals(gaps_s, estimate_rate(trips), users)


def _counts_per_bin(trips: Sequence[Trip]) -> Array:
    """The trips' clocks are joined end to end, so that short trips still fill bins."""
    t_s = np.concatenate([np.diff(trip.time_s) for trip in trips]).cumsum()
    bin_s = max(60, FIXES_PER_BIN * t_s[-1] / len(t_s))
    return np.bincount((t_s // bin_s).astype(int))[:-1]


def poisson_p_value(counts: Array) -> float:
    """Chi-square goodness of fit to a Poisson law of the same mean. NaN if there is too little."""
    if not len(counts):
        return np.nan
    mean = counts.mean()
    expected_up_to = len(counts) * pdtr(np.arange(int(2 * mean) + 20), mean)
    tops, taken = [], 0.0
    for count, expected in enumerate(expected_up_to):
        if min(expected - taken, len(counts) - expected) >= LEAST_EXPECTED:
            tops.append(count)
            taken = expected
    if len(tops) < 2:
        return np.nan
    expected = np.diff([0, *expected_up_to[tops], len(counts)])
    observed = np.bincount(np.searchsorted(tops, counts), minlength=len(expected))
    # One degree of freedom goes to the total and one to the fitted mean.
    return float(chdtrc(len(expected) - 2, ((observed - expected) ** 2 / expected).sum()))

"""How long p_R(t) takes to compute, against the cutoff t*."""

from timeit import repeat

import numpy as np
import pandas as pd
import shapely

from geofence.evaluation.protocols import Fleet
from geofence.evaluation.sampling import Piece
from geofence.geometry.shapes import Area
from geofence.model.settings import Settings
from geofence.predictors import make_predictor

PAPER_CUTOFFS_S = (194, 277, 600, 3600, 36_000)


def computing_times(piece: Piece, settings: Settings) -> pd.DataFrame:
    """For one real forecast and one 1 km fence, on this machine. Columns: cutoff_s, time_ms."""
    window = Fleet().case(piece, settings).windows(settings.lookback_s)[0]
    fence = Area(shapely.box(-500, -500, 500, 500))

    def time_ms(cutoff_s: int) -> float:
        predictor = make_predictor("gp", settings)
        forecast = predictor.forecast([window], np.arange(float(cutoff_s)))[0]
        means_m, std_m = forecast.means_m[0], forecast.std_m[0]
        return 1000 * min(repeat(lambda: fence.mass(means_m, std_m), number=1, repeat=5))

    times_ms = [time_ms(cutoff_s) for cutoff_s in PAPER_CUTOFFS_S]
    return pd.DataFrame({"cutoff_s": PAPER_CUTOFFS_S, "time_ms": times_ms})

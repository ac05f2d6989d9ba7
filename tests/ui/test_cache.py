import numpy as np

from geofence.datasets.town import load_town
from geofence.model.dataset import Dataset
from geofence.evaluation import cache
from tests.builders import circle, drive_east


def test_the_least_recently_used_result_goes_first():
    kept = cache.Cache(25_000)
    for name in "abac":
        kept.get(name, lambda: {"nested": [np.zeros(1000)]})
    kept.get("d", lambda: np.zeros(1000))
    assert "b" not in kept and "c" in kept and "d" in kept


def test_a_result_larger_than_the_cache_is_still_computed_only_once():
    kept = cache.Cache(1000)
    assert kept.get("big", lambda: np.zeros(10_000)) is kept.get("big", lambda: None)


def test_private_trips_and_fences_never_reach_the_shared_cache(monkeypatch):
    own, town = cache.Cache(1), load_town()
    monkeypatch.setattr(cache, "session_cache", lambda: own)
    assert cache.cache_for(town, town.fences) is not own
    assert cache.cache_for(town, (circle(0, 0, 50),)) is own
    assert cache.cache_for(Dataset("mine", (drive_east(),))) is own

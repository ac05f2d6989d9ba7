import hashlib

import numpy as np
import pytest
import shapely

from geofence.datasets.generate import SITE, generate
from geofence.datasets.town import FENCES_FILE, MAP_FILE, TRIPS_FILE, load_town, town_map
from geofence.decision.methods import PASSIVE
from geofence.evaluation.description import Evaluation
from geofence.evaluation.protocols import Fleet
from geofence.evaluation.runner import evaluate
from geofence.evaluation.scoring import Count
from geofence.geometry.projection import step_lengths_m
from geofence.io import read_fences, read_trips
from geofence.model.settings import Settings
from geofence.paths import DATA


def in_metres(paths):
    return shapely.MultiLineString([SITE.to_xy(*path.T) for path in paths])


def test_the_town_is_small_and_labelled_as_simulated():
    assert sum(path.stat().st_size for path in DATA.rglob("*") if path.is_file()) < 2_000_000
    assert load_town().simulated and "Simulated" in load_town().credit
    assert all(fence.message for fence in load_town().fences)


def test_drives_last_12_to_30_minutes_and_both_stop_and_speed():
    trips = load_town().trips
    assert (len(trips), len({trip.user for trip in trips})) == (200, 50)
    assert all(720 <= trip.duration_s <= 1800 for trip in trips)
    speeds = np.concatenate([step_lengths_m(t.lon, t.lat) / np.diff(t.time_s) for t in trips])
    assert 0.03 < np.mean(speeds < 1) < 0.25
    assert np.mean(speeds > 20) > 0.03 and speeds.max() < 55


def test_drives_keep_to_the_roads_and_cross_the_river_on_bridges():
    drawn = town_map()
    points = shapely.points(np.concatenate([t.track(SITE).xy_m[::3] for t in load_town().trips]))
    roads = shapely.STRtree(in_metres(drawn.streets + drawn.main_roads).geoms)
    off_road_m = roads.query_nearest(points, return_distance=True)[1]
    assert np.median(off_road_m) > 1 and off_road_m.max() < 25
    wet = points[shapely.contains(shapely.Polygon(SITE.to_xy(*drawn.river[0].T)), points)]
    assert len(wet) > 50 and shapely.distance(wet, in_metres(drawn.bridges)).max() < 25


def test_passive_wait_does_no_better_than_on_real_roads():
    tally = evaluate(Evaluation(load_town(), Fleet(), (PASSIVE,), Settings())).of(PASSIVE)
    assert len(tally) > 180
    assert 0.38 <= tally[..., Count.HITS].sum() / tally[..., Count.ENTERED].sum() <= 0.49


@pytest.mark.slow
def test_the_same_seed_makes_the_same_town(tmp_path):
    made = []
    for _ in range(2):
        generate(tmp_path, drivers=2)
        made.append([(tmp_path / n).read_bytes() for n in (TRIPS_FILE, FENCES_FILE, MAP_FILE)])
    assert made[0] == made[1]
    assert len(read_trips(tmp_path / TRIPS_FILE)) == 8
    names = [fence.name for fence in read_fences(tmp_path / FENCES_FILE)]
    assert names == [fence.name for fence in load_town().fences]


def test_the_released_town_never_changes():
    files = (DATA / name for name in (TRIPS_FILE, FENCES_FILE, MAP_FILE))
    digests = [hashlib.sha256(file.read_bytes()).hexdigest()[:16] for file in files]
    assert digests == ["91b5393db880372d", "eaffce8e1184821a", "d07bd32fc5f68369"]

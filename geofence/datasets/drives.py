"""Simulated drives and walks on a street network, in metres and seconds."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geofence.arrays import Array
from geofence.datasets.streets import Plan
from geofence.model.people import WALKING_M_PER_S
from geofence.model.trips import Track

STEP_S = 5.0
SHORTEST_S, LONGEST_S = 12 * 60, 30 * 60
STREET_M_PER_S, MAIN_M_PER_S, RING_M_PER_S = 10.5, 16.5, 23.0
ACCELERATION_M_PER_S2 = 1.3
CORNERING_M_PER_S2 = 2.5
GPS_ERROR_M = 3.0
PATH_STEP_M = 10.0

Motion = tuple[Array, Array]  # Times from 0, and the true positions then.


class Ways:
    """The cheapest ways to one node, from all that can reach it for at most `limit`."""

    def __init__(self, graph: csr_array, goal: int, limit: float = np.inf) -> None:
        self.goal = goal
        self.costs, self._next = dijkstra(
            graph, indices=goal, return_predecessors=True, limit=limit
        )

    def nodes_from(self, start: int) -> Array:
        if np.isinf(self.costs[start]):
            raise ValueError(f"No way leads from node {start} to node {self.goal}.")
        nodes, following = [start], self._next.data
        while nodes[-1] != self.goal:
            nodes.append(following[nodes[-1]])
        return np.array(nodes)


class Network:
    """The roads as a graph of short straight links."""

    def __init__(self, plan: Plan) -> None:
        noded = shapely.union_all([*plan.streets, *plan.main_roads], grid_size=0.01)
        points, line = shapely.get_coordinates(shapely.get_parts(noded), return_index=True)
        self.xy_m, node = np.unique(points, axis=0, return_inverse=True)
        self._links = np.array([node[:-1], node[1:]])[:, line[:-1] == line[1:]]
        self._lengths_m = np.hypot(*(self.xy_m[self._links[0]] - self.xy_m[self._links[1]]).T)
        self.is_junction = np.bincount(self._links.ravel()) > 2
        self.speed_m_per_s = np.full(len(self.xy_m), STREET_M_PER_S)
        nodes = shapely.STRtree(shapely.points(self.xy_m))
        for roads, speed in ((plan.main_roads, MAIN_M_PER_S), ([plan.ring_road], RING_M_PER_S)):
            self.speed_m_per_s[nodes.query(roads, "dwithin", distance=0.1)[1]] = speed
        _, part = connected_components(self._graph(self._lengths_m), directed=False)
        self.reachable = part == np.bincount(part).argmax()
        self.addresses = np.flatnonzero(self.reachable & (self.speed_m_per_s == STREET_M_PER_S))

    def _graph(self, costs: Array) -> csr_array:
        one_way = csr_array((costs, tuple(self._links)), shape=(len(self.xy_m),) * 2)
        return one_way.maximum(one_way.T)

    def for_driving(self, random: Generator) -> csr_array:
        """The time that each link takes, as judged by a driver who shuns some parts of town."""
        waves = random.normal(0, 1 / 900, (2, 6))
        traffic = np.sin(self.xy_m[self._links[0]] @ waves + random.uniform(0, 7, 6)).sum(axis=1)
        speed = self.speed_m_per_s[self._links].min(axis=0)
        return self._graph(self._lengths_m / speed**1.4 * np.exp(0.17 * traffic))

    def for_walking(self, random: Generator) -> csr_array:
        """About the metres of each link, as judged by a walker, who shuns the fastest roads."""
        is_fast = self.speed_m_per_s[self._links].min(axis=0) > MAIN_M_PER_S
        whim = random.lognormal(0, 0.4, len(is_fast))
        return self._graph(self._lengths_m * np.where(is_fast, 4, whim))

    def route(self, stops: list[int], random: Generator) -> Array:
        """The nodes of one driver's quickest way."""
        graph = self.for_driving(random)
        legs = [Ways(graph, goal).nodes_from(start)[1:] for start, goal in pairwise(stops)]
        return np.concatenate([stops[:1], *legs])

    def along_m(self, nodes: Array) -> Array:
        """How far along a route each of its nodes is."""
        return np.append(0, np.hypot(*np.diff(self.xy_m[nodes], axis=0).T).cumsum())


def drives(network: Network, random: Generator) -> Iterator[Track]:
    """One driver's endless drives: to or from home, often by way of an errand."""
    home, pace = random.choice(network.addresses), random.uniform(0.88, 1.15)
    while True:
        errand, goal = random.choice(network.addresses, 2)
        stops = [home, errand, goal] if random.random() < 0.55 else [home, goal]
        places_m = network.xy_m[stops]
        direct_m = np.hypot(*places_m[-1] - places_m[0])
        if direct_m < max(4000, 0.62 * np.hypot(*np.diff(places_m, axis=0).T).sum()):
            continue
        nodes = network.route(stops[:: random.choice([-1, 1])], random)
        track = _recorded(*drive(network, nodes, pace, random), random)
        if SHORTEST_S <= track.t_s[-1] <= LONGEST_S:
            yield track


def drive(network: Network, nodes: Array, pace: float, random: Generator) -> Motion:
    """Times and positions along a route: slow in bends and traffic, and waiting at junctions."""
    corners_m, corner_at_m = network.xy_m[nodes], network.along_m(nodes)
    along_m = np.arange(0, corner_at_m[-1], PATH_STEP_M)
    xy_m = np.column_stack([np.interp(along_m, corner_at_m, axis) for axis in corners_m.T])
    limit = np.interp(along_m, corner_at_m, network.speed_m_per_s[nodes])
    traffic = np.exp(0.24 * wander(random, len(along_m), 1500 / PATH_STEP_M))
    heading = np.unwrap(np.arctan2(*np.gradient(xy_m, axis=0).T))
    curvature = np.abs(np.gradient(heading, PATH_STEP_M)) + 1e-6
    speed = np.minimum(pace * limit * traffic, np.sqrt(CORNERING_M_PER_S2 / curvature))

    junctions = (corner_at_m[network.is_junction[nodes]] // PATH_STEP_M).astype(int)
    junctions = np.minimum(junctions, len(along_m) - 1)
    chance = np.where(limit[junctions] > MAIN_M_PER_S, 0.015, 0.07)
    halts = junctions[random.random(len(junctions)) < chance]
    wait_s = np.zeros(len(along_m))
    wait_s[halts] = random.lognormal(np.log(17), 0.8, len(halts))
    speed[[0, *halts, -1]] = 1.0

    # v² changes by at most 2a per metre, forwards (speeding up) and backwards (braking).
    ramp = 2 * ACCELERATION_M_PER_S2 * along_m
    squared = np.minimum.accumulate(speed**2 - ramp) + ramp
    speed = np.sqrt(np.minimum.accumulate((squared + ramp)[::-1])[::-1] - ramp)
    moving_s = np.append(0, 2 * PATH_STEP_M / (speed[1:] + speed[:-1]))
    return np.column_stack([moving_s, wait_s]).cumsum(), xy_m.repeat(2, axis=0)


def walk(network: Network, nodes: Array, pace: float, random: Generator) -> Motion:
    """Times and positions along a route: at a pace that drifts, and waiting to cross."""
    speed = pace * WALKING_M_PER_S * np.exp(0.1 * wander(random, len(nodes), 6))
    moving_s = np.diff(network.along_m(nodes), prepend=0) / speed
    halts = random.random(len(nodes)) < np.where(network.is_junction[nodes], 0.2, 0.01)
    wait_s = halts * random.lognormal(np.log(15), 0.7, len(nodes))
    return np.column_stack([moving_s, wait_s]).cumsum(), network.xy_m[nodes].repeat(2, axis=0)


def _recorded(t_s: Array, xy_m: Array, random: Generator) -> Track:
    """What a GPS logger keeps: a point every few seconds, with an error that drifts."""
    ticks_s = np.arange(0, t_s[-1], STEP_S)
    true_m = np.column_stack([np.interp(ticks_s, t_s, axis) for axis in xy_m.T])
    error_m = GPS_ERROR_M * np.column_stack([wander(random, len(ticks_s), 4) for _ in "xy"])
    return Track(ticks_s, true_m + error_m, np.full(len(ticks_s), np.nan))


def wander(random: Generator, count: int, memory_steps: float) -> Array:
    """Noise of unit variance that forgets over `memory_steps`."""
    kept = np.exp(-1 / memory_steps)
    start = [kept * random.normal()]
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=count), zi=start)[0]

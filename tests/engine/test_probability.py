import numpy as np
import pytest
import shapely
from scipy.integrate import quad
from scipy.special import ndtr
from scipy.stats import ncx2, norm

from geofence import InputError, probability_inside
from geofence.geometry.shapes import Area, Disc
from geofence.predictors.forecast import Forecast

HOLED = shapely.box(-100, -80, 100, 80) - shapely.box(-30, -20, 10, 40)
SHAPES = {
    "triangle": shapely.Polygon([(-90, -40), (120, 0), (10, 130)]),
    "concave": shapely.Polygon([(0, 0), (100, 0), (100, 100), (50, 20), (-40, 90)]),
    "hole": HOLED,
    "parts": shapely.MultiPolygon([HOLED, shapely.box(-20, 0, 0, 30), shapely.box(150, 0, 190, 9)]),
    "sliver": shapely.Polygon([(-200, -100), (200, 100), (200, 100.1)]),
    "many short edges": shapely.Point(10, 20).buffer(90, quad_segs=12),
}


def sliced(shape, mean, covariance):
    """The integral over x of the density of x times the chance that y falls in the shape."""
    (xx, xy), (_, yy) = covariance
    std_x, std_y = np.sqrt(xx), np.sqrt(yy - xy**2 / xx)

    def at(x):
        centre = mean[1] + xy / xx * (x - mean[0])
        cut = shape & shapely.LineString([(x, -1e4), (x, 1e4)])
        ends = [p.bounds[1::2] for p in shapely.get_parts(cut) if not p.is_empty]
        inside = sum(
            ndtr((top - centre) / std_y) - ndtr((low - centre) / std_y) for low, top in ends
        )
        return inside * np.exp(-0.5 * ((x - mean[0]) / std_x) ** 2) / (std_x * np.sqrt(2 * np.pi))

    low, high = mean[0] - 7 * std_x, mean[0] + 7 * std_x
    corners = np.unique(shapely.get_coordinates(shape)[:, 0].round(9).clip(low, high))
    return quad(at, low, high, points=corners, epsabs=1e-9, limit=500)[0]


def random_gaussians(count):
    random = np.random.default_rng(1)
    std = np.exp(random.uniform(np.log(8), np.log(600), (count, 2)))
    correlations = [[[1, rho], [rho, 1]] for rho in random.uniform(-0.95, 0.95, count)]
    return random.uniform(-100, 100, (count, 2)), std[:, None] * correlations * std[..., None]


@pytest.mark.parametrize("name", SHAPES)
def test_polygons_match_numerical_integration(name):
    means, covariances = random_gaussians(5)
    expected = [sliced(SHAPES[name], *pair) for pair in zip(means, covariances, strict=True)]
    assert probability_inside(SHAPES[name], means, covariances) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("piece_m", [1e9, 40, 0.1])
def test_a_rectangle_is_a_product_of_normal_cdfs_however_its_sides_are_cut(piece_m):
    random = np.random.default_rng(2)
    means, std = random.uniform(-200, 200, (200, 2)), 10 ** random.uniform(-3, 5, (200, 2))
    low, high = np.array([-100, -60]), np.array([150, 90])
    expected = (ndtr((high - means) / std) - ndtr((low - means) / std)).prod(axis=1)
    shape = shapely.segmentize(shapely.box(*low, *high), piece_m)
    found = probability_inside(shape, means, std[:, None] ** 2 * np.eye(2))
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("rho", [0, 0.5, -0.9, 0.999999])
def test_means_on_a_corner_an_edge_and_an_edges_line(rho):
    means = [(0, 0), (500, 0), (-500, 0), (500, 500)]
    found = probability_inside(shapely.box(0, 0, 1000, 1000), means, [[[1, rho], [rho, 1]]] * 4)
    assert found == pytest.approx([0.25 + np.arcsin(rho) / (2 * np.pi), 0.5, 0, 1], abs=1e-9)


@pytest.mark.parametrize("name", SHAPES)
def test_the_shortcuts_for_many_edges_equal_the_sum_over_edges(name):
    random = np.random.default_rng(5)
    means, std = random.uniform(-120, 120, (2500, 2)), 10 ** random.uniform(-1, 3, (2500, 2))
    expected = probability_inside(SHAPES[name], means, std[:, None] ** 2 * np.eye(2))
    found = Area(shapely.segmentize(SHAPES[name], 10)).mass(means, std)
    assert found == pytest.approx(expected, abs=1e-7)


def test_winding_repeated_corners_and_a_far_origin_change_nothing():
    means, covariances = random_gaussians(20)
    corners = shapely.get_coordinates(SHAPES["concave"])
    expected = pytest.approx(probability_inside(SHAPES["concave"], means, covariances), abs=1e-9)
    for ring, shift in ((corners[::-1], 0), (corners.repeat(2, axis=0), 0), (corners, 5e6)):
        shape = shapely.Polygon(ring + shift)
        assert probability_inside(shape, means + shift, covariances) == expected


def test_nothing_in_gives_nothing_out():
    assert probability_inside(shapely.Polygon(), [(0, 0)], [np.eye(2)]).tolist() == [0]
    assert probability_inside(HOLED, np.empty((0, 2)), np.empty((0, 2, 2))).shape == (0,)


@pytest.mark.parametrize(
    ("shape", "means", "covariances", "cause"),
    [
        (shapely.Point(0, 0), [(0, 0)], [np.eye(2)], "Polygon"),
        (HOLED, (0, 0), np.eye(2), "shape"),
        (HOLED, [(0, 0)], [np.eye(2)] * 2, "shape"),
        (HOLED, [(0, 0), (0,)], [np.eye(2)] * 2, "numbers"),
        (HOLED, [(0, np.nan)], [np.eye(2)], "finite"),
        (HOLED, [(0, 0)], [np.ones((2, 2))], "positive definite"),
        (HOLED, [(0, 0)], [-np.eye(2)], "positive definite"),
    ],
)
def test_bad_arguments_are_named(shape, means, covariances, cause):
    with pytest.raises(InputError, match=cause):
        probability_inside(shape, means, covariances)


def near_the_rim(radius, std, random):
    angle = random.uniform(0, 2 * np.pi, len(std))
    angle[::3] = np.pi / 2 * random.integers(4, size=len(angle[::3]))
    rim = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    return rim + std * random.normal(0, 1.5, std.shape)


@pytest.mark.parametrize("radius", [0.1, 100, 5000])
def test_circles_match_the_noncentral_chi_square(radius):
    random = np.random.default_rng(3)
    std = (radius * 10 ** random.uniform(-3, 2, (1000, 1))).repeat(2, axis=1)
    means = near_the_rim(radius, std, random)
    expected = ncx2.cdf((radius / std[:, 0]) ** 2, 2, ((means / std) ** 2).sum(axis=1))
    assert Disc(np.zeros(2), radius).mass(means, std) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("radius", [1, 100, 2_000_000])
def test_circles_under_very_thin_and_very_wide_gaussians(radius):
    random = np.random.default_rng(4)
    std = 10 ** random.uniform(-2, 5, (80, 2))
    means = near_the_rim(radius, std, random)

    def midpoint_rule(mean, std):
        """Along the narrower axis, across which the other one's chance changes most gently."""
        (along, across), (narrow, wide) = mean[std.argsort()], np.sort(std)
        edges = np.linspace(*np.clip(along + narrow * np.array([-6, 6]), -radius, radius), 20_001)
        half = np.sqrt(np.maximum(radius**2 - ((edges[1:] + edges[:-1]) / 2) ** 2, 0))
        chords = ndtr((half - across) / wide) - ndtr((-half - across) / wide)
        return chords @ np.diff(ndtr((edges - along) / narrow))

    expected = [midpoint_rule(*pair) for pair in zip(means, std, strict=True)]
    assert Disc(np.zeros(2), radius).mass(means, std) == pytest.approx(expected, abs=1e-4)


MIXTURE = Forecast(
    np.array([0.25, 0.75]),
    np.array([[(0.0, 0), (0, 0)], [(400, 0), (5000, 0)]]),
    np.array([[(3.0, 3), (50, 50)], [(3, 3), (10, 20)]]),
)


def test_a_mixture_weighs_its_components():
    in_disc = 1 - np.exp(-0.5)
    assert MIXTURE.probability(Disc(np.zeros(2), 50)) == pytest.approx(
        [0.25, in_disc / 4], abs=1e-5
    )
    assert MIXTURE.probability(Area(shapely.box(400, -900, 9000, 900))) == pytest.approx(
        [0.375, 0.75]
    )


def test_a_mixtures_spread_and_density():
    variance_x = 9 + 0.25 * 0.75 * 400**2
    assert MIXTURE.spread_m()[0] == pytest.approx(np.sqrt((variance_x + 9) / 2))
    expected = [0.25 * norm.pdf(1, 0, 3) * norm.pdf(2, 0, 3), 0.75 * norm.pdf(0) ** 2 / 200]
    assert MIXTURE.density(np.array([(1, 2), (5000, 0)])) == pytest.approx(expected)

import json

import pytest
import shapely

from geofence import Fence
from tests.io.files import GPX, SQUARE, fences, question, refusal, said, zipped
from tests.io.samples import collection, feature, parquet, workbook

SHOPS = [Fence.circle("Café", 10.25, 50.5, 100), Fence.circle("Books, etc", -70.5, -33.125, 1250)]
ROWS = [["Café", 50.5, 10.25, 100], ["Books, etc", -33.125, -70.5, 1250]]
LIST = 'name,lat,lon,radius\nCafé,50.5,10.25,100\n"Books, etc",-33.125,-70.5,1250\n'
GERMAN = "Name;Breite;Länge;Radius\nCafé;50,5;10,25;100\nBooks, etc;-33,125;-70,5;1.250\n"
WKT = 'shop,wkt,radius_m\nCafé,POINT(10.25 50.5),100\n"Books, etc",point (-70.5 -33.125),1250'
LISTS = {
    "plain": LIST,
    "German Excel": GERMAN.encode("cp1252"),
    "thousands comma": LIST.replace("1250", '"1,250"'),
    "units": LIST.replace("100", "100 m").replace("1250", "1.25km"),
    "kilometres": LIST.replace("radius", "Radius (km)")
    .replace("100", "0.1")
    .replace("1250", "1.25"),
    "totals": LIST + "Total,17.375,-60.25,1350\n",
    "accents apart": LIST.replace("é", "e\u0301"),
    "WKT points": WKT,
    "Excel": workbook(
        Shops=[["Our shops"], ["Store name", "Latitude", "Longitude", "Radius"], *ROWS]
    ),
    "Parquet": parquet(
        dict(zip(("name", "lat", "lon", "radius"), zip(*ROWS, strict=True), strict=True))
    ),
    "GeoJSON": collection(
        *(feature("Point", [o, a], Name=n, radius=str(r)) for n, a, o, r in ROWS)
    ),
    "KML": "<kml>{}</kml>".format(
        "".join(
            f'<Placemark><name>{n}</name><ExtendedData><Data name="radius_m"><value>{r}</value>'
            f"</Data></ExtendedData><Point><coordinates>{o},{a}</coordinates></Point></Placemark>"
            for n, a, o, r in ROWS
        )
    ),
}
HOLE = [[9.9995, 49.9995], [10.0005, 49.9995], [10.0005, 50.0005], [9.9995, 49.9995]]
HOLED = shapely.Polygon(SQUARE, [HOLE])


def boundary(side, ring):
    corners = "\n ".join(f"{lon}, {lat},0" for lon, lat in ring)
    return f"<{side}><LinearRing><coordinates>{corners}</coordinates></LinearRing></{side}>"


KML = (
    "<kml><Placemark><MultiGeometry><Point><coordinates>10,50</coordinates></Point><Polygon>"
    f"{boundary('outerBoundaryIs', SQUARE)}{boundary('innerBoundaryIs', HOLE)}"
    "</Polygon></MultiGeometry></Placemark></kml>"
)
AREAS = {
    "GeoJSON": collection(feature("Polygon", [SQUARE, HOLE])),
    "bare and unclosed": json.dumps({"type": "Polygon", "coordinates": [SQUARE[:-1], HOLE]}),
    "with heights": collection(feature("MultiPolygon", [[[[*p, 5] for p in SQUARE], HOLE]])),
    "collection": json.dumps(
        {"type": "GeometryCollection", "geometries": [HOLED.__geo_interface__]}
    ),
    "KML": KML,
    "KMZ": zipped({"doc.kml": KML}),
    "WKT": f'WKT,name,description\n"{HOLED.wkt}",,\n',
    "WKT beside its centre": f"lat;lon;geom\n50;10;{HOLED.wkt}",
    "WKT with its SRID": f"id\tgeom\n1\tSRID=4326;{HOLED.wkt}",
    "WKT alone": f"{HOLED.wkt}\n",
}


@pytest.mark.parametrize("name", LISTS)
def test_every_shop_list_gives_the_same_circles(name):
    assert fences(LISTS[name]).fences == SHOPS


@pytest.mark.parametrize("name", AREAS)
def test_every_area_keeps_its_hole(name):
    [fence] = fences(AREAS[name]).fences
    assert fence.geometry.equals(HOLED)


def test_one_table_may_hold_circles_and_areas():
    content = f"name;lat;lon;radius;wkt\nCafé;50.5;10.25;100;\nPark;;;;{HOLED.wkt}\n"
    assert fences(content).fences == [SHOPS[0], Fence("Park", HOLED)]


def test_a_shop_called_total_is_kept():
    assert fences(LIST + "Total,48.1,2.2,50\n").fences[-1].name == "Total"


def test_triggers_and_messages():
    [fence] = fences("name,lat,lon,radius,Trigger,message\nA,50,10,50,EXIT,Bye\n").fences
    assert (fence.trigger, fence.message) == ("exit", "Bye")


def test_points_without_a_radius_ask_for_one():
    assert question(fences, "name,lat,lon\nA,50,10\n").option == "radius_m"
    assert fences("name,lat,lon\nA,50,10\n", radius_m=75).fences == [Fence.circle("A", 10, 50, 75)]


def test_bad_shops_are_left_out_by_name():
    loaded = fences(LIST + "A,50,10,-5\nB,,10,50\nC,0,0,50\nD,50,10,wide\nE,50,10,\n")
    assert loaded.fences == SHOPS
    assert all(f"row {n}: “{name}”" in said(loaded) for n, name in enumerate("ABCDE", 4))


def test_swapping_the_trips_axes_leaves_the_fences_alone():
    assert fences(LIST, swap_axes="trips").fences == SHOPS
    swapped = collection(feature("Point", [25, 121.5], radius_m=50))
    assert list(question(fences, swapped).choices) == ["fences"]
    assert list(question(fences, swapped, swap_axes="trips").choices) == ["both"]
    assert fences(swapped, swap_axes="both").fences[0].geometry == shapely.Point(121.5, 25)


def test_a_declared_projection_is_used():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    [fence] = fences(collection(feature("Point", [500_000, 0], radius_m=50), crs=crs)).fences
    assert fence.geometry.distance(shapely.Point(9, 0)) < 1e-9


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GPX, "holds trips"),
        (collection(), "no usable fence"),
        (collection(feature("LineString", SQUARE[:3])), "A line encloses no area"),
        (collection(feature("Polygon", SQUARE)), "not nested"),
        (collection(feature("Polygon", [SQUARE]), geofence_lab_version=3), "newer"),
        ('name,wkt\nA,"POLYGON ((1 2, 3"\n', "WKT"),
        ("<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>", "links"),
    ],
    ids=lambda value: value if len(value) < 24 else "",
)
def test_what_is_no_fence_is_explained(content, cause):
    assert cause in refusal(fences, content)

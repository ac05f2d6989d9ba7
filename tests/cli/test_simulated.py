import shutil

from geofence.datasets.residents import load_residents


def test_the_residents_are_named_as_tracks_and_bring_their_shops(geofence, tmp_path):
    done = geofence("replay residents --trip resident-23-0054 --method passive --html day.html")
    assert done.code == 0 and "Crustwell" in done.out and "Simulated data" in done.err
    assert "Simulated town" in (tmp_path / "day.html").read_text(encoding="utf-8")
    assert geofence("convert residents").out.count("\n") == 1 + sum(
        map(len, load_residents().trips)
    )


def test_a_file_comes_before_the_set_of_its_name(geofence):
    assert "drive-158" in geofence("convert town").out
    shutil.copy("trips.csv", "town")
    assert geofence("convert town").out == geofence("convert trips.csv").out

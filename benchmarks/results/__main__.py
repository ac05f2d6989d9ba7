from pathlib import Path

from benchmarks import results
from benchmarks.results.measure import measure, measure_unseen
from benchmarks.results.page import page
from benchmarks.results.plots import draw
from benchmarks.timing import ANN_ARBOR, ARACAJU, PORTO, data_folder
from geofence.io.atomic import write_whole

DOCS = Path(__file__).parents[2] / "docs"

if __name__ == "__main__":
    folder = data_folder(results.__doc__, ARACAJU)
    sets = [measure("Porto", folder / PORTO), measure("Ann Arbor", folder / ANN_ARBOR)]
    text = page(sets, measure_unseen(folder / ARACAJU))
    write_whole(DOCS / "results.md", text)
    draw(sets, DOCS / "images")

"""Commands whose JSON is kept as release 1.0.0 printed it.

To pin another, list it here and run this file with that release on PYTHONPATH. It writes only the
files that are missing: kept ones are never rewritten.
"""

import io
import json
from contextlib import redirect_stdout
from pathlib import Path

from geofence.cli import main
from tests.needs import ROOT, shared_data

KEPT = Path(__file__).with_name("kept")
FIVE = "--method passive --method gp --method gp-mean --method kalman:lookahead"
FIVE += " --method history:lookahead"
TOWN = "data/town_trips.csv.gz"
TOWN_FENCES = f"{TOWN} --fences data/town_fences.geojson"
MIXED_FENCES = f"{TOWN} --fences tests/released/kept/mixed-fences.geojson"

COMMANDS = {
    "porto-grid": f"evaluate @porto_train_1500.csv {FIVE}",
    "porto-cafes": f"evaluate @porto_train_1500.csv --fences @porto_cafes.csv {FIVE} --repeats 1",
    "aracaju-noisy": f"evaluate @go_track_trackspoints.csv {FIVE} --min-speed 2 --cell 300 "
    "--payoff alert-zone --sigma 30 --add-noise --cooldown 120",
    "town-evaluate": f"evaluate {TOWN_FENCES}",
    "town-sweep": f"sweep {TOWN_FENCES} --vary rate=0.1,1 --vary threshold=0.5 --repeats 1",
    "town-replay": f"replay {MIXED_FENCES} {FIVE} --trip drive-080 --rate 1 --cooldown 60",
}


def printed(name):
    words = COMMANDS[name].split()
    paths = [
        shared_data(word[1:]) if word[0] == "@" else ROOT / word if "/" in word else word
        for word in words
    ]
    with redirect_stdout(io.StringIO()) as output:
        assert main([*map(str, paths), "--json"]) == 0
    return json.loads(output.getvalue())


if __name__ == "__main__":
    for each in COMMANDS:
        if not (file := KEPT / f"{each}.json").exists():
            file.write_text(json.dumps(printed(each)) + "\n")

"""A scenario as a file. Saved and opened again, it gives the same acts."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from geofence.datasets.builtin import load_builtin
from geofence.decision.methods import Method
from geofence.errors import InputError
from geofence.evaluation.protocols import Fleet, PieceRef
from geofence.evaluation.scenario import NO_FIGURES, Scenario
from geofence.io import fences_from_geojson, fences_geojson
from geofence.model.business import BusinessFigures
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.project.saved.document import Format, Json, build, damaged, entry
from geofence.project.saved.settings_file import settings_in
from geofence.project.saved.trips import learnt_from, trip_json, trips_from_json

FORMAT = Format("scenario", 1)


def dump_scenario(scenario: Scenario) -> str:
    """One entry a line. Built-in trips are named; a user's own are written out."""
    lines = (f"  {compact(key)}: {compact(item)}" for key, item in to_document(scenario).items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse_scenario(content: str | bytes) -> Scenario:
    return from_document(FORMAT.parse(content))


def compact(item: Any) -> str:
    return json.dumps(item, separators=(",", ":"), default=np.generic.item)


def to_document(scenario: Scenario) -> Json:
    return FORMAT.document(
        title=scenario.title,
        picked=scenario.picked,
        currency=scenario.currency,
        methods=[str(method) for method in scenario.methods],
        settings=asdict(scenario.settings),
        **({"business": asdict(scenario.business)} if scenario.business != NO_FIGURES else {}),
        trip=scenario.trip_id,
        **({"piece": asdict(scenario.piece)} if scenario.piece else {}),
        fences=fences_geojson(scenario.fences),
        data=_data_json(scenario),
    )


def from_document(document: Any) -> Scenario:
    FORMAT.check(document)
    names = entry(document, "methods", list)
    if len(names) != 2 or not all(isinstance(name, str) for name in names):
        raise damaged("“methods” must name two methods")
    scenario = Scenario(
        settings=settings_in(document),
        methods=(Method.parse(names[0]), Method.parse(names[1])),
        fences=_fences(entry(document, "fences", dict)),
        trip_id=entry(document, "trip", str),
        title=entry(document, "title", str, "")[:200],
        picked=entry(document, "picked", bool, False),
        currency=entry(document, "currency", str, "$")[:8],
        piece=_piece(document["piece"]) if "piece" in document else None,
        business=build(BusinessFigures, entry(document, "business", dict, {})),
        dataset=_dataset(entry(document, "data", dict)),
    )
    if scenario.trip_id not in scenario.dataset.by_id:
        raise InputError(f"There is no trip “{scenario.trip_id[:40]}” in the scenario's data.")
    if scenario.piece:
        scenario.case()  # Refuse a piece that is not there now, not when it is drawn.
    return scenario


def _data_json(scenario: Scenario) -> Json:
    dataset = scenario.dataset
    if dataset.builtin:
        return {"builtin": dataset.builtin}
    learns = any(method.learns_from_trips for method in scenario.methods)
    past = learnt_from(scenario.case(), dataset.trips) if learns else []
    trips = [trip_json(trip) for trip in (scenario.trip, *past)]
    return {"title": dataset.title, "credit": dataset.credit, "trips": trips}


def _dataset(data: Json) -> Dataset:
    if "builtin" in data:
        return load_builtin(entry(data, "builtin", str))
    trips = trips_from_json(entry(data, "trips", list))
    return Dataset(entry(data, "title", str), trips, credit=entry(data, "credit", str, ""))


def _fences(collection: Json) -> tuple[Fence, ...]:
    features = entry(collection, "features", list)
    fences = tuple(fences_from_geojson(collection).fences) if features else ()
    if len(fences) != len(features):
        raise damaged("one of its fences cannot be read")
    return fences


def _piece(piece: Any) -> PieceRef:
    protocol = build(Fleet, entry(piece, "protocol", dict))
    return PieceRef(protocol, entry(piece, "index", int), entry(piece, "repeat", int))

"""An upload inside a project file: its corrections, how it was read, and the files themselves."""

from dataclasses import asdict, fields
from typing import Any

from geofence import limits
from geofence.io import ReadOptions, Source
from geofence.io.batch import Layout
from geofence.io.document import Json, build, damaged, entry, pack, texts, unpack
from geofence.io.options import ChosenColumn
from geofence.io.report import Kind, Note
from geofence.project.uploads import Upload

NUMBERS = ("split_gap_min", "radius_m")
COLUMN_OPTIONS = [field.name for field in fields(ReadOptions) if field.name.endswith("_column")]


def upload_json(upload: Upload) -> Json:
    return {
        "title": upload.title,
        "options": {
            name: given for name, given in vars(upload.options).items() if given is not None
        },
        "columns": [chosen._asdict() for chosen in upload.columns],
        "layouts": [asdict(layout) for layout in upload.layouts],
        "notes": [vars(note) | {"kind": note.kind.name} for note in upload.notes],
    }


def files_json(upload: Upload) -> list[Json]:
    return [{"name": source.name, "content": pack(source.content)} for source in upload.sources]


def upload_in(subject: str, item: Json, files: list[Any]) -> Upload:
    options = entry(item, "options", dict)
    for name in options.keys() - NUMBERS:
        entry(options, name, str)
    return Upload(
        subject,
        entry(item, "title", str),
        _sources(files),
        build(ReadOptions, options),
        tuple(map(_chosen, entry(item, "columns", list))),
        tuple(map(_layout, entry(item, "layouts", list))),
        tuple(map(_note, entry(item, "notes", list))),
    )


def _sources(files: list[Any]) -> tuple[Source, ...]:
    sources, left_bytes = [], limits.FILE_BYTES
    for file in files:
        content = unpack(entry(file, "content", str), left_bytes)
        sources.append(Source(entry(file, "name", str), content))
        left_bytes -= len(content)
    return tuple(sources)


def _chosen(item: Any) -> ChosenColumn:
    if (option := entry(item, "option", str)) not in COLUMN_OPTIONS:
        raise damaged(f"“{option[:40]}” is not a choice of column")
    return ChosenColumn(tuple(texts(item, "header")), option, entry(item, "name", str))


def _layout(item: Any) -> Layout:
    roles, preview = entry(item, "roles", dict), entry(item, "preview", dict)
    if len({len(texts(preview, name)) for name in preview}) > 1:
        raise damaged("a preview's columns differ in length")
    return Layout(
        entry(item, "file", str),
        entry(item, "format", str),
        {role: entry(roles, role, str) for role in roles},
        preview,
        tuple(texts(item, "header")),
    )


def _note(item: Any) -> Note:
    if (kind := entry(item, "kind", str)) not in Kind.__members__:
        raise damaged(f"“{kind[:40]}” is not a kind of note")
    template, noun = entry(item, "template", str), entry(item, "noun", str)
    return Note(Kind[kind], template, noun, entry(item, "count", int), texts(item, "examples"))

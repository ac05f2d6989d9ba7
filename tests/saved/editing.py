"""Changing one value of a saved file."""

import json


def with_value(text, path, value):
    place = document = json.loads(text)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return json.dumps(document)


def paths(item, above=()):
    keys = (
        item if isinstance(item, dict) else range(len(item[:2])) if isinstance(item, list) else ()
    )
    return [path for key in keys for path in [(*above, key), *paths(item[key], (*above, key))]]

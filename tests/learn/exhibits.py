"""Shows a lesson, and reads the numbers off what it shows."""

import re

from geofence.present.lessons import LESSONS

BY_NAME = {lesson.name: lesson for lesson in LESSONS}


def show(name, **changes):
    lesson = BY_NAME[name]
    return lesson.show(**{control.name: control.default for control in lesson.controls} | changes)


def traces(exhibit, name):
    return [each for panel in exhibit.panels for each in panel.data if each.name.startswith(name)]


def trace(exhibit, name):
    return traces(exhibit, name)[0]


def figures(text):
    """The numbers in a sentence or a formula, as they are written."""
    return re.findall(r"[<>]?-?\d+(?:\.\d+)?%?", re.sub(r"[{}\\,]", "", text).replace("−", "-"))


def results(formula):
    return figures(" ".join(re.findall(r"\\mathbf\{((?:\{.\}|[^}])*)", formula)))


def bold(formula):
    return [float(result.strip("<>%")) for result in results(formula)]

"""A scenario on built-in data as a token for a web address."""

from geofence.datasets.porto import NeedsPorto
from geofence.errors import InputError
from geofence.evaluation.scenario import Scenario
from geofence.io.document import compact, pack, unpack
from geofence.project.saved.scenario import FORMAT, from_document, to_document

UNPACKED_BYTES = 2_000_000


def to_link(scenario: Scenario) -> str:
    if not scenario.dataset.builtin:
        raise InputError("A link never holds your own trips. Save the project as a file instead.")
    return pack(compact(to_document(scenario)).encode(), level=9)


def from_link(token: str) -> Scenario:
    try:
        text = unpack(token, UNPACKED_BYTES)
    except InputError:
        advice = "Copy the whole address again."
        raise InputError(f"This link is damaged or cut short. {advice}") from None
    try:
        return from_document(FORMAT.parse(text))
    except NeedsPorto:
        raise
    except InputError as error:
        raise InputError(f"This link cannot be opened. {error}") from None

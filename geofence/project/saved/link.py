"""A scenario on built-in data as a token for a web address."""

import base64
import zlib

from geofence.datasets.porto import NeedsPorto
from geofence.errors import InputError
from geofence.evaluation.scenario import Scenario
from geofence.project.saved.scenario import FORMAT, compact, from_document, to_document

UNPACKED_BYTES = 2_000_000


def to_link(scenario: Scenario) -> str:
    if not scenario.dataset.builtin:
        raise InputError("A link never holds your own trips. Save the scenario as a file instead.")
    text = compact(to_document(scenario)).encode()
    return base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")


def from_link(token: str) -> Scenario:
    text = _unpacked(token)
    if text is None:
        raise InputError("This link is damaged or cut short. Copy the whole address again.")
    try:
        return from_document(FORMAT.parse(text))
    except NeedsPorto:
        raise
    except InputError as error:
        raise InputError(f"This link cannot be opened. {error}") from None


def _unpacked(token: str) -> bytes | None:
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(token + "==")
        text = unpacker.decompress(packed, UNPACKED_BYTES)
    except (ValueError, zlib.error):
        return None
    return text if unpacker.eof else None

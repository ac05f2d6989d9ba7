"""A scenario on built-in data as a token for a web address."""

import base64
import zlib

from geofence.errors import InputError
from geofence.saved.scenario import (
    FORMAT,
    NeedsPorto,
    Scenario,
    compact,
    from_document,
    to_document,
)

LONGEST_TOKEN = 30_000  # Web servers refuse addresses of about twice this.
UNPACKED_BYTES = 2_000_000


def to_link(scenario: Scenario) -> str:
    if not scenario.dataset.builtin:
        raise InputError("A link never holds your own trips. Save the scenario as a file instead.")
    text = compact(to_document(scenario)).encode()
    token = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    if len(token) > LONGEST_TOKEN or len(text) > UNPACKED_BYTES:
        raise InputError("These fences do not fit in a link. Save the scenario as a file instead.")
    return token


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
        packed = base64.urlsafe_b64decode(token[:LONGEST_TOKEN] + "==")
        text = unpacker.decompress(packed, UNPACKED_BYTES)
    except (ValueError, zlib.error):
        return None
    return text if unpacker.eof else None

"""What all saved files share: JSON that names its format and version, read with checked types."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

from geofence.errors import InputError
from geofence.io import parse_json

Json = dict[str, Any]
T = TypeVar("T")
PREFIX = "geofence-lab/"
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list"}


@dataclass(frozen=True)
class Format:
    """`version` is the one that is written. Every earlier one stays readable."""

    name: str
    version: int

    def document(self, **content: Any) -> Json:
        return {"format": PREFIX + self.name, "version": self.version, **content}

    def check(self, document: Any) -> Json:
        stated = document.get("format") if isinstance(document, dict) else None
        if stated != PREFIX + self.name:
            raise InputError(f"This is not a Geofence Lab {self.name} file.")
        version = entry(document, "version", int)
        if version > self.version:
            raise InputError(
                f"This {self.name} file is from a newer Geofence Lab (version {version} of the "
                f"format; this one reads up to {self.version}). Upgrade to open it."
            )
        if version < 1:
            raise damaged(f"there is no version {version}")
        return document

    def parse(self, content: str | bytes) -> Any:
        try:
            return parse_json(content.encode() if isinstance(content, str) else content)
        except InputError as error:
            raise InputError(f"This is not a {self.name} file, or is damaged. {error}") from None


def damaged(why: str) -> InputError:
    return InputError(f"The file is damaged: {why}.")


def entry(document: Any, key: str, kind: type[T], default: T | None = None) -> T:
    """One value of a JSON object. Without a `default` it must be there."""
    found = document.get(key, default) if isinstance(document, dict) else None
    if found is None:
        raise damaged(f"“{key}” is missing")
    if type(found) is not kind:
        raise damaged(f"“{key}” must be {_KINDS.get(kind, 'an object')}")
    return found


def build(kind: type[T], values: Json) -> T:
    """A dataclass that checks its own values. A misspelt name is refused, not ignored."""
    known = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    for name in values:
        if name not in known:
            raise damaged(f"“{name[:40]}” is not one of {', '.join(known)}")
    return kind(**values)

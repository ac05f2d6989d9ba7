"""Tells one copy of the package from another, also between releases."""

import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_COMPUTING = ("evaluation", "decision", "predictors", "model", "geometry")


def _fingerprint() -> str:
    """Of the code and constants that a task's values depend on, whatever their line ends."""
    files = [f for name in _COMPUTING for f in (_PACKAGE / name).rglob("[!.]*")]
    texts = sorted(f.read_text(encoding="utf-8") for f in files if f.suffix in (".py", ".json"))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


FINGERPRINT = _fingerprint()

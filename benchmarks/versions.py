"""The release and the working tree, side by side."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASE = "2239680"
HERE = Path(__file__).parents[1]


@contextmanager
def release() -> Iterator[Path]:
    """The folder of a copy of the release."""
    packed = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)


def environment(version: Path) -> dict[str, str]:
    return {"PYTHONPATH": str(version), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

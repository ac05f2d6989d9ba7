"""1,500 real taxi trips from Porto, downloaded once when the user asks for them.

GEOFENCE_CACHE names the folder to keep them in, and GEOFENCE_PORTO_URL another place to get them.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pooch
import shapely

from geofence.errors import InputError
from geofence.io import read_trips
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence, identified

CREDIT = (
    "Taxi trips from Moreira-Matias et al., Taxi Service Trajectory Prediction Challenge, "
    "ECML PKDD 2015, UCI Machine Learning Repository, doi:10.24432/C55W25. CC BY 4.0."
)
TIMEOUT_S = 20

Progress = Callable[[float], None]


class Copy(NamedTuple):
    file_name: str
    url: str
    sha256: str


# Third-party copies of the publisher's first rows. The second has only 1,000 trips.
COPIES = (
    Copy(
        "porto_train_1500.csv",
        "https://raw.githubusercontent.com/H0xC0000005/AI6128_proj2/"
        "f65d079e914e9b35b31a3d00424389d26b017c7a/train_1500.csv",
        "0f92ae0e682759f045389051fd9838600095bbccb99c681cdc6dacf542c2f160",
    ),
    Copy(
        "porto_train_1000.csv",
        "https://raw.githubusercontent.com/kkaryl/AI6128-Urban_Computing/"
        "7a2c355accd39c67e561b925e948d69c134bcf0c/course-project-2/data/train-1000.csv",
        "93af6bdd882c7b1231973e7818fb1bc55af1ecd8a52884f60525a42b4debe12d",
    ),
)

# Invented offers on busy roads.
FENCES = (
    Fence("Boavista café", shapely.Point(-8.629, 41.158), 300, message="Half-price coffee nearby."),
    Fence("Campanhã kiosk", shapely.Point(-8.586, 41.149), 350, message="Snacks for the train?"),
    Fence("Ring road fuel", shapely.Point(-8.604, 41.171), 400, message="Fill up, wash for free."),
    Fence("West mall", shapely.box(-8.646, 41.163, -8.637, 41.169), message="Park free today."),
    Fence("Old town", shapely.box(-8.617, 41.142, -8.606, 41.15), message="Streets are closed."),
)


class NeedsPorto(InputError):
    """The Porto trips are wanted, and the user has not yet asked to download them."""

    def __init__(self) -> None:
        super().__init__("This needs the Porto trips. Download them on the Data page first.")


@dataclass
class _ProgressBar:
    """The part of tqdm that pooch calls."""

    report: Progress
    total: int = 0
    done: int = 0

    def update(self, count: int) -> None:
        before, self.done = self.done, self.done + count
        if self.done < self.total and 50 * before // self.total < 50 * self.done // self.total:
            self.report(self.done / self.total)

    def reset(self) -> None:
        """Pooch resets a finished bar only to fill it again."""

    def close(self) -> None:
        self.report(1.0)


def cache_folder() -> Path:
    return Path(os.environ.get("GEOFENCE_CACHE") or pooch.os_cache("geofence-lab"))


def _cached() -> Path | None:
    for copy in COPIES:
        path = cache_folder() / copy.file_name
        if path.is_file() and pooch.file_hash(str(path)) == copy.sha256:
            return path
    return None


def is_cached() -> bool:
    return _cached() is not None


def fetch_porto(progress: Progress | None = None) -> Path:
    """The checked file, downloaded if need be. `progress` is told the share that has arrived."""
    if path := _cached():
        return path
    own_url = os.environ.get("GEOFENCE_PORTO_URL")
    causes = []
    for copy in [COPIES[0]._replace(url=own_url)] if own_url else COPIES:
        try:
            return _download(copy, progress)
        except (OSError, ValueError) as error:
            causes.append(_cause(error))
    raise InputError(f"The Porto trips could not be downloaded. {' '.join(dict.fromkeys(causes))}")


def _download(copy: Copy, progress: Progress | None) -> Path:
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(
        progressbar=_ProgressBar(progress) if progress else False,
        timeout=TIMEOUT_S,
        headers={"Accept-Encoding": "identity"},  # So that the stated length is the file's.
    )
    folder = cache_folder()
    return Path(pooch.retrieve(copy.url, copy.sha256, copy.file_name, folder, None, downloader))


def _cause(error: Exception) -> str:
    if not isinstance(error, OSError):
        return "The file that came has the wrong checksum, so it was thrown away."
    if not hasattr(error, "response"):  # Only network errors have one.
        return f"{cache_folder()} cannot be written to: set GEOFENCE_CACHE to another folder."
    if error.response is not None:
        return f"The server answered with error {error.response.status_code}."
    return "The server cannot be reached: are you offline? The simulated town needs no connection."


def load_porto(progress: Progress | None = None) -> Dataset:
    return _read(fetch_porto(progress))


@lru_cache(maxsize=1)
def _read(path: Path) -> Dataset:
    trips = tuple(read_trips(path))
    return Dataset("Porto taxis", trips, identified(FENCES), "porto", CREDIT, key=path.stem)

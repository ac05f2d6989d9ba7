"""What one visitor is working on. It lives in their session, and every page shares it."""

from dataclasses import dataclass, replace
from typing import Any

from geofence.datasets.dataset import Dataset
from geofence.datasets.examples import pick_example
from geofence.fences import Fence
from geofence.saved.scenario import Scenario
from geofence.settings import Settings
from geofence.thinning import as_recorded
from geofence.ui.widgets import Binding


@dataclass
class Workspace:
    """`opened` is the scenario as it was opened, and `scenario` is what it has become since."""

    scenario: Scenario
    opened: Scenario
    # Fences that the user drew or uploaded stay when the trips change. An example's do not.
    has_own_fences: bool = False
    # What the user had before a detour to an example, so that they can go back to it.
    set_aside: Scenario | None = None

    @property
    def dataset(self) -> Dataset:
        return self.scenario.dataset

    @property
    def fences(self) -> tuple[Fence, ...]:
        return self.scenario.fences

    @property
    def settings(self) -> Settings:
        return self.scenario.settings

    @property
    def unchanged(self) -> bool:
        return self.scenario == self.opened

    def change(self, **fields: Any) -> None:
        """Change fields of the scenario."""
        self.scenario = replace(self.scenario, **fields)

    def tune(self, **fields: Any) -> None:
        """Change fields of the settings."""
        self.change(settings=replace(self.settings, **fields))

    def set_fences(self, fences: tuple[Fence, ...]) -> None:
        self.change(fences=tuple(fences))
        self.has_own_fences = True

    def show_trip(self, trip_id: str) -> None:
        self.change(trip_id=trip_id, piece=None, picked=False, title="")

    def setting(self, name: str) -> Binding[Any]:
        return Binding(name, getattr(self.settings, name), lambda value: self.tune(**{name: value}))

    def open(self, scenario: Scenario, *, own: bool = False) -> None:
        """Show a scenario: an example, or with `own`, one that the user saved."""
        is_work = self.has_own_fences or self.dataset.builtin != "town" or not self.unchanged
        if is_work and self.set_aside is None:
            self.set_aside = self.scenario
        self.scenario = self.opened = scenario
        self.has_own_fences = own

    def go_back(self) -> None:
        if self.set_aside is not None:
            self.scenario = self.opened = self.set_aside
            self.has_own_fences = not set(self.fences) <= set(self.dataset.fences)
            self.set_aside = None

    def use_dataset(self, dataset: Dataset) -> None:
        """Switch to other trips, keeping the settings, the methods and the user's own fences."""
        settings = self.settings
        if dataset.sparse:
            settings = as_recorded(settings, dataset.trips)
        elif self.dataset.sparse:
            settings = replace(settings, keep_all=False, rate_per_min=Settings().rate_per_min)
        example = pick_example(dataset, settings)
        fences = self.fences if self.has_own_fences and self.fences else example.fences
        self.has_own_fences = fences is self.fences and self.has_own_fences
        kept = {"methods": self.scenario.methods, "currency": self.scenario.currency}
        self.scenario = self.opened = replace(example, fences=fences, settings=settings, **kept)  # type: ignore[arg-type]

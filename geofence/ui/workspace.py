"""What one visitor is working on. It lives in their session, and every page shares it."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from geofence.datasets.dataset import Dataset
from geofence.datasets.examples import is_planted, pick_example, trip_passing
from geofence.fences import Fence
from geofence.saved.scenario import Scenario
from geofence.settings import Settings
from geofence.thinning import as_recorded
from geofence.ui.widgets import Binding

MOST_SET_ASIDE = 10


class Work(NamedTuple):
    scenario: Scenario
    own_fences: tuple[Fence, ...]


@dataclass
class Workspace:
    """`opened` is the scenario as it was opened, and `scenario` is what it has become since."""

    scenario: Scenario
    opened: Scenario
    # Those that the user drew or uploaded. They stay when the trips change; an example's do not.
    own_fences: tuple[Fence, ...] = ()
    # What the user had before each detour to an example, so that they can go back to it.
    set_aside: deque[Work] = field(default_factory=lambda: deque(maxlen=MOST_SET_ASIDE))

    @property
    def dataset(self) -> Dataset:
        return self.scenario.dataset

    @property
    def fences(self) -> tuple[Fence, ...]:
        return self.scenario.fences

    @property
    def real_fences(self) -> tuple[Fence, ...]:
        """Without one that was planted for an example, which would flatter any average."""
        own = set(self.own_fences)
        return tuple(fence for fence in self.fences if fence in own or not is_planted(fence))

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

    def set_fences(self, fences: Iterable[Fence]) -> None:
        """After an edit. What is new or changed becomes the user's own."""
        borrowed = set(self.fences) - set(self.own_fences)
        self.change(fences=tuple(fences))
        self.own_fences = tuple(fence for fence in self.fences if fence not in borrowed)

    def use_fences(self, fences: Iterable[Fence]) -> None:
        """Switch to the user's fences, and to a trip that passes one."""
        self.own_fences = tuple(fences)
        self.change(fences=self.own_fences, picked=False, title="")
        trip_id = trip_passing(self.dataset, self.fences, self.scenario.trip_id)
        if trip_id != self.scenario.trip_id:
            self.show_trip(trip_id)

    def remove_fences(self) -> None:
        """Going back undoes it."""
        self.set_aside.append(Work(self.scenario, self.own_fences))
        self.use_fences(())

    def show_trip(self, trip_id: str) -> None:
        self.change(trip_id=trip_id, piece=None, picked=False, title="")

    def setting(self, name: str) -> Binding[Any]:
        return Binding(name, getattr(self.settings, name), lambda value: self.tune(**{name: value}))

    def open(self, scenario: Scenario, *, own: bool = False) -> None:
        """Show a scenario: an example, or with `own`, one that the user saved."""
        is_first_detour = not self.set_aside
        is_changed = self.dataset.builtin != "town" or not self.unchanged
        if self.own_fences or (is_first_detour and is_changed):
            self.set_aside.append(Work(self.scenario, self.own_fences))
        self.scenario = self.opened = scenario
        given = set(scenario.dataset.fences)
        self.own_fences = tuple(
            fence for fence in self.fences if own and fence not in given and not is_planted(fence)
        )

    def go_back(self) -> None:
        if self.set_aside:
            self.scenario, self.own_fences = self.set_aside.pop()
            self.opened = self.scenario

    def use_dataset(self, dataset: Dataset) -> None:
        """Switch to other trips, keeping the settings, the methods and the user's own fences."""
        settings = self.settings
        if dataset.sparse:
            settings = as_recorded(settings, dataset.trips)
        elif self.dataset.sparse:
            settings = replace(settings, keep_all=False, rate_per_min=Settings().rate_per_min)
        example = pick_example(dataset, settings)
        kept = {name: getattr(self.scenario, name) for name in ("methods", "currency", "business")}
        self.scenario = replace(example, **kept)
        # This is new work, so a detour ends here, and the fences from before it come along.
        earlier = (work.own_fences for work in reversed(self.set_aside))
        if own := self.own_fences or next(filter(None, earlier), ()):
            self.use_fences(own)
        self.set_aside.clear()
        self.opened = self.scenario

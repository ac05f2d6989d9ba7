"""What one visitor is working on. It lives in their session, and every page shares it."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from geofence import limits
from geofence.datasets.examples import is_planted, pick_example, trip_passing
from geofence.decision.methods import Method
from geofence.evaluation.scenario import Scenario
from geofence.evaluation.thinning import as_recorded
from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.settings import Settings
from geofence.project.gallery import gallery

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
    # The own fences that the latest upload or "Remove all" took away.
    removed_fences: tuple[Fence, ...] = ()
    on_example: bool = True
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
        return tuple(f for f in self.fences if not is_planted(f) or f in self.own_fences)

    @property
    def settings(self) -> Settings:
        return self.scenario.settings

    @property
    def own_settings(self) -> Settings:
        """For averages: without a seed that was picked to make an example come out well."""
        return _own_settings(self.scenario)

    @property
    def unchanged(self) -> bool:
        return self.scenario == self.opened

    def change(self, **fields: Any) -> None:
        """Change fields of the scenario."""
        self.scenario = replace(self.scenario, **fields)

    def tune(self, **fields: Any) -> None:
        """Change fields of the settings."""
        self.change(settings=replace(self.settings, **fields))

    def reseed(self, seed: int) -> None:
        """With other fixes, it is no longer the story that its title tells."""
        self.change(settings=replace(self.settings, seed=seed), title="")

    def set_fences(self, fences: Iterable[Fence]) -> None:
        """After an edit. What is new or changed becomes the user's own."""
        borrowed = set(self.fences) - set(self.own_fences)
        self.change(fences=tuple(fences))
        self.own_fences = tuple(fence for fence in self.fences if fence not in borrowed)

    def use_fences(self, fences: Iterable[Fence]) -> None:
        """Switch to the user's fences, and to a trip that passes one."""
        fences = tuple(fences)
        staying = set(fences)
        removed = tuple(fence for fence in self.own_fences if fence not in staying)
        self.own_fences, self.removed_fences = fences, removed or self.removed_fences
        self.change(fences=fences, picked=False, title="")
        trip_id = trip_passing(self.dataset, self.fences, self.scenario.trip_id)
        if trip_id != self.scenario.trip_id:
            self.show_trip(trip_id)

    def restore_fences(self) -> None:
        fences = dict.fromkeys(self.fences + self.removed_fences)
        limits.check_count("fences", len(fences), limits.FENCES)
        self.set_fences(fences)
        self.removed_fences = ()

    def show_trip(self, trip_id: str) -> None:
        self.change(trip_id=trip_id, piece=None, picked=False, title="", settings=self.own_settings)

    def use_method(self, method: Method) -> None:
        """Replay's other map keeps its method, unless both would then show the same."""
        first, second = self.scenario.methods
        self.change(methods=(method, first if method == second else second))

    def use_settings(self, settings: Settings) -> None:
        """Sparse trips are not thinned again."""
        trips = self.dataset.trips
        self.change(settings=as_recorded(settings, trips) if self.dataset.sparse else settings)

    def open(self, scenario: Scenario, *, own: bool = False) -> None:
        """Show a scenario: an example, or with `own`, one that the user saved."""
        if self._has_work:
            self.set_aside.append(self._work)
        given = set(scenario.dataset.fences)
        drawn = (fence for fence in scenario.fences if fence not in given and not is_planted(fence))
        self._show(Work(scenario, tuple(drawn) if own else ()))
        self.on_example = not own

    def go_back(self) -> None:
        """Newer work is not lost: it goes to the far end of what is set aside."""
        if self.set_aside:
            newer = [self._work] * self._has_work
            self._show(self.set_aside.pop())
            self.set_aside.extendleft(newer)

    def use_dataset(self, dataset: Dataset) -> None:
        """Switch to other trips, keeping the settings, the methods and the user's own fences.

        On a detour to an example, those are the ones from before it, and the detour ends.
        """
        before, own = self.scenario, self.own_fences
        is_detour = self.on_example and bool(self.set_aside)
        if is_detour:
            before, earlier = self.set_aside[-1]
            own = tuple(dict.fromkeys(earlier + own))
        settings = _own_settings(before)
        if dataset.sparse:
            settings = as_recorded(settings, dataset.trips)
        elif before.dataset.sparse:
            settings = replace(settings, keep_all=False, rate_per_min=Settings().rate_per_min)
        kept = {name: getattr(before, name) for name in ("methods", "currency", "business")}
        self._show(Work(replace(pick_example(dataset, settings), **kept), ()))
        if is_detour:
            self.set_aside.pop()
        if own:
            self.use_fences(own)

    @property
    def _work(self) -> Work:
        return Work(self.scenario, self.own_fences)

    @property
    def _has_work(self) -> bool:
        """On a detour, trying an example's sliders does not count."""
        if not self.on_example or self.own_fences or self.scenario.business != self.opened.business:
            return True
        return not (self.set_aside or self.unchanged)

    def _show(self, work: Work) -> None:
        self.scenario, self.own_fences = work
        self.opened, self.on_example = self.scenario, False


def _own_settings(scenario: Scenario) -> Settings:
    picks = [(example.dataset, example.trip_id, example.settings.seed) for example in gallery()]
    is_picked = (scenario.dataset, scenario.trip_id, scenario.settings.seed) in picks
    return replace(scenario.settings, seed=Settings().seed) if is_picked else scenario.settings

"""Undo and redo, over frozen values."""

from collections import deque
from typing import Generic, TypeVar

T = TypeVar("T")

MOST_STEPS = 200


class History(Generic[T]):
    """`past` and `future` each end with the state that is next to the present."""

    def __init__(self, present: T) -> None:
        self.present = present
        self.past: deque[T] = deque(maxlen=MOST_STEPS)
        self.future: deque[T] = deque()

    def step(self, state: T) -> None:
        if state != self.present:
            self.past.append(self.present)
            self.future.clear()
            self.present = state

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _travel(self, source: deque[T], target: deque[T]) -> None:
        if source:
            target.append(self.present)
            self.present = source.pop()

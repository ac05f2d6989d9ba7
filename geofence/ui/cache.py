"""Bounded memory for results. Whatever stems from a visitor's own data stays in their session."""

import sys
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from cachetools import LRUCache

from geofence.model.dataset import Dataset
from geofence.model.fences import Fence
from geofence.model.trips import Trip
from geofence.predictors.routes import Routes

T = TypeVar("T")

SESSION_BYTES = 120_000_000
SHARED_BYTES = 120_000_000


class Cache:
    """Forgets what was used least recently, but always holds the latest result, however large."""

    def __init__(self, capacity_bytes: int) -> None:
        self._entries: LRUCache = LRUCache(capacity_bytes, getsizeof=lambda entry: entry[1])
        self._lock = Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            entry = self._entries.get(key)
        if entry is None:
            result = compute()
            entry = result, min(size_bytes(result), self._entries.maxsize * 3 // 4)
            with self._lock:
                self._entries[key] = entry
        return entry[0]


def size_bytes(value: Any, seen: set[int] | None = None) -> int:
    """Roughly what keeping `value` costs. Trips and fences are kept anyway, so they are free."""
    seen = set() if seen is None else seen
    if id(value) in seen or isinstance(value, Dataset | Routes | Trip | Fence) or callable(value):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes + 100
    if hasattr(value, "memory_usage"):
        return sys.getsizeof(value)
    parts = getattr(value, "__dict__", value)
    parts = (
        parts.values()
        if isinstance(parts, dict)
        else parts
        if isinstance(parts, list | tuple)
        else ()
    )
    return sys.getsizeof(value) + sum(size_bytes(part, seen) for part in parts)


def session_cache() -> Cache:
    if "cache" not in st.session_state:
        st.session_state.cache = Cache(SESSION_BYTES)
    return st.session_state.cache


_shared = Cache(SHARED_BYTES)


def cache_for(dataset: Dataset, fences: tuple[Fence, ...] = ()) -> Cache:
    """The whole server's cache if these trips and fences are public, else the session's own."""
    public = dataset.builtin is not None and set(fences) <= set(dataset.fences)
    return _shared if public else session_cache()

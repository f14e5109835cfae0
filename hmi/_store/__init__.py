"""Taught points and recipes: one versioned file, and CSV for spreadsheets."""

from hmi._store.contents import MAX_NAME_CHARACTERS, MAX_POINTS, StoreError
from hmi._store.store import Store

__all__ = [
    "MAX_NAME_CHARACTERS",
    "MAX_POINTS",
    "Store",
    "StoreError",
]

"""Gathers pairs of a key and a value by their keys, which stay in the order in which they first come."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def grouped(pairs: Iterable[tuple[Key, Value]]) -> defaultdict[Key, list[Value]]:
    """Each key's values in their order. Any other key has none."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def least_of_each(pairs: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    return {key: min(values) for key, values in grouped(pairs).items()}

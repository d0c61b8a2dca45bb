"""Stretches of time. A list of windows is in order, and no two of them touch."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

Window = tuple[float, float]
_START, _END = itemgetter(0), itemgetter(1)


def merge_windows(windows: Iterable[Window]) -> list[Window]:
    merged: list[Window] = []
    for start, end in sorted(windows):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif end > start:
            merged.append((start, end))
    return merged


def meeting(windows: Sequence[Window], start: float, end: float) -> Sequence[Window]:
    """The windows that end after the one hour and start before the other."""
    return windows[bisect_right(windows, start, key=_END) : bisect_left(windows, end, key=_START)]


def within(windows: Sequence[Window], start: float, end: float) -> list[Window]:
    """The parts of the windows that lie between two hours."""
    if start >= end:
        return []
    return [(max(opens, start), min(closes, end)) for opens, closes in meeting(windows, start, end)]


def shared(first: Sequence[Window], second: Sequence[Window]) -> list[Window]:
    """The hours that lie in both."""
    return [part for window in second for part in within(first, *window)]


def outside(windows: Sequence[Window], start: float, end: float) -> list[Window]:
    """The stretches between two hours that no window covers."""
    edges = [start, *(edge for window in within(windows, start, end) for edge in window), end]
    return [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if last > first]


def hours_in(windows: Iterable[Window]) -> float:
    return sum(end - start for start, end in windows)

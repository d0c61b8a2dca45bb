"""The released path of `best_amounts`."""

from sitlsp.timetable.amounts import best_amounts

__all__ = ["best_amounts"]

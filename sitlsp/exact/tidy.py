"""The released path of `tidy` and `tidiness`."""

from sitlsp.timetable.tidy import tidy
from sitlsp.timetable.tidy_figures import tidiness

__all__ = ["tidiness", "tidy"]

"""Released import paths. The code itself is in `sitlsp.timetable`."""

"""What one cell means: a name, a number, a date or a length of time."""

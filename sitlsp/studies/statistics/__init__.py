"""What the runs of a study show: the thesis's measures, curves over time, and paired tests."""

"""The whole problem as one MIP, with a fixed number of slots for runs and for batches."""

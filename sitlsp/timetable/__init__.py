"""What a timed plan must keep to: its pins and its steadiness, no token runs, and its batches' names."""

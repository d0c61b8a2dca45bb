"""The hybrid's first stage: anneals the lots on each line, with tanks only estimated."""

"""The hybrid's second stage: anneals a list of jobs, which a decoder lays out on lines and tanks."""

"""The lower bound: a relaxation of the plant, its cuts, and the prover that runs it."""

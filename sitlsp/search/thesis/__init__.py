"""The thesis's encoding, moves, tabu search, annealing and genetic algorithm."""

"""The default method: two stages of annealing, a linear program for the amounts, and a lower bound."""

"""The default method: annealing of lots and then of whole plans, a program for the amounts, and a bound."""

"""Each product planned alone, paying prices for what it shares: a Lagrangian bound for many short periods.

A unit pays only its share of a full batch and of a wash. The warehouse and excess stock are left out. What is
given back includes operator hours, and any overtime that pays.
"""

"""The first stage of the hybrid: how much each line makes of what in each period, and in which order.

Changeovers, line hours, smallest campaigns and stock are exact. Tanks are only an estimate, which makes a
step some twenty times as quick as one of the forward search.
"""

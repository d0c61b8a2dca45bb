"""What HiGHS solves: the lower bound, the best amounts for a plan, and the full slot model."""

"""A plan as orders of work, and all that times, mends or polishes one."""

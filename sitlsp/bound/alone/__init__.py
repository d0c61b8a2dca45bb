"""Each product planned alone, paying prices for what it shares: a Lagrangian bound for many short periods."""

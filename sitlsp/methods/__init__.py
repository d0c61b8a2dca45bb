"""One door to every method, and what goes in and comes out of it."""

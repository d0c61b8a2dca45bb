"""A MIP that every valid plan fits at no more than its cost. docs/bounds.md gives the argument."""

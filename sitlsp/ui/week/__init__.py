"""The planner's week on the pages: touching a plan, issuing it, keeping it steady, and rolling it forward."""

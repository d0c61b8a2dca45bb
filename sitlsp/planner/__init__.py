"""What a planner does with a plan: edit it, follow a schedule, compare, simulate, and roll it forward."""

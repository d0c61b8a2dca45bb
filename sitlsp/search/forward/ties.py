"""The order of preference among plans of equal cost, as weights. Their unit is an hour of setting up."""

SURPLUS_HOUR = 1000.0  # an hour of bottling more than is called for
SETUP_HOUR = 1.0
INTERRUPTION = 0.02  # a break inside a campaign, or a short run
# These two weigh an hour of bottling by how far into its period it lies, as a share of the period.
OVERDUE_HOUR = 0.1
BOTTLING_HOUR = 0.002
SHORT_RUN_HOURS = 1 / 6
SHORTEST_BREAK_HOURS = 1 / 60

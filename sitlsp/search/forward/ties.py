"""The order of preference among plans of equal cost, as weights. Their unit is an hour of setting up."""

SURPLUS_HOUR = 1000.0  # an hour of bottling more than is called for
SETUP_HOUR = 1.0
INTERRUPTION = 0.02  # a break inside a campaign, or a short run
OVERDUE_HOUR = 0.1  # of bottling what is overdue, times how far into its period it lies, as a share
IDLE_HOUR = 0.002  # of a line, before its last run of a period
SHORT_RUN_HOURS = 1 / 6
SHORTEST_BREAK_HOURS = 1 / 60

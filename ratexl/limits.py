"""Limits that the commands and the Python functions share."""

MOST_RESAMPLES = 100_000
LOWEST_LEVEL = 0.1
HIGHEST_LEVEL = 0.999
"""These two are of an interval."""

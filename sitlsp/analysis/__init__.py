"""Figures from a plant and its plans, as plain data."""

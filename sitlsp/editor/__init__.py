"""Editing a plant: drafts, their history, the grids that show them, and shift patterns."""

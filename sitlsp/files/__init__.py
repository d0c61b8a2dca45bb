"""Instances and plans, read from files and written to them."""

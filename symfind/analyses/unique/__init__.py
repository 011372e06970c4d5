"""Sorting structures into classes of the same crystal."""

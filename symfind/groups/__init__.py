"""Exact group theory: operations, Hall symbols, settings, point groups, Wyckoff positions."""

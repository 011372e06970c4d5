"""Steps (m) to (o): the ideal cell, its atoms, and their Wyckoff letters."""

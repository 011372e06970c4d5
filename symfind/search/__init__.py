"""Steps (a) to (g): the largest group of operations whose misfits are within the tolerance."""

"""A displacement field, split by the irreducible representations of its parent's group."""

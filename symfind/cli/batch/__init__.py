"""Running one task over many structures: in order, in parallel, past every failure."""

"""The symmetry that a file declares, applied to the sites that it lists. All formats share it."""

"""What a symmetry allows: vibrations, the forms of tensors, and reflections."""

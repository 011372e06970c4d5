"""Finite point groups. Without a lattice the rotations are fitted, and then thinned as for crystals."""

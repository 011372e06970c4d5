"""Finite point groups. The rotations are fitted, and then thinned as for crystals."""

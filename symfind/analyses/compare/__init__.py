"""Whether two structures are the same, or how one is a distortion of the other."""

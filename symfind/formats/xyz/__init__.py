"""Plain and extended XYZ."""

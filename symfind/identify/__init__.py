"""Steps (h) to (l): which tabulated group some operations are, on which axes and origins."""

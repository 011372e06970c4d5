"""The names of a comparison's fields, in the order in which its record lists them."""

FIELDS = (
    *("schema", "file", "index", "same", "relation", "reason", "a", "b", "limits"),
    *("max_displacement", "rms_displacement", "strain", "mirrored"),
    *("transformation_matrix", "origin_shift", "mapping", "exchanged"),
    *("point_index", "cell_index", "splitting", "modes", "parent_cell", "warnings"),
)
SIDE_FIELDS = ("file", "index", "kind", "formula", "atoms", "number", "symbol", "group")
"""Of `a` and of `b`."""
SITE_FIELDS = ("species", "multiplicity", "letter", "site_symmetry", "atoms")
"""Of a site in `splitting`."""

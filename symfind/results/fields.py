"""The names of the record's fields, in the order in which a record lists them."""

SCHEMA = 1

FIELDS = (
    *("schema", "file", "index", "kind", "formula", "composition", "atoms"),
    *("tolerance", "angle_tolerance", "max_displacement", "number", "symbol"),
    *("misfit", "misfit_exact", "nearby"),
    *("layer_number", "layer_symbol"),
    *("bns_number", "uni_number", "magnetic_type", "magnetic_hall_symbol", "moment_tolerance"),
    *("bns_symbol", "magnetic_point_group", "altermagnet"),
    *("hall_number", "hall_symbol", "setting", "setting_symbol"),
    *("declared_number", "declared_symbol"),
    *("point_group", "schoenflies", "laue_class", "crystal_system", "arithmetic_class"),
    *("order", "symmetry_number", "centrosymmetric", "polar", "chiral", "pearson", "prototype"),
    *("wyckoffs", "site_symmetries", "orbits", "equivalent_atoms", "mapping_to_primitive", "sites"),
    *("operations", "pure_translations"),
    *("transformation_matrix", "origin_shift", "std_rotation_matrix"),
    *("conventional_cell", "primitive_cell", "volume", "cell_parameters", "info", "warnings"),
)

ADDED_FIELDS = {
    "crystal": (),
    "layer": ("layer_number", "layer_symbol"),
    "magnetic": (
        *("bns_number", "uni_number", "magnetic_type"),
        *("magnetic_hall_symbol", "moment_tolerance"),
        *("bns_symbol", "magnetic_point_group", "altermagnet"),
    ),
    "molecule": ("symmetry_number",),
}
"""The fields that only one kind of record has."""

GROUP_NAMES = {
    "crystal": ("number", "symbol"),
    "layer": ("number", "symbol", "layer_number", "layer_symbol"),
    "magnetic": ("number", "symbol", "bns_number", "bns_symbol"),
    "molecule": ("number", "symbol", "schoenflies"),
}
"""The fields that name a group in brief."""

_ADDED = {name for names in ADDED_FIELDS.values() for name in names}
FIELDS_OF_KIND = {
    kind: tuple(name for name in FIELDS if name in added or name not in _ADDED)
    for kind, added in ADDED_FIELDS.items()
}

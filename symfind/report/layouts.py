"""Which fields each command offers to `--print` and `--csv`."""

from __future__ import annotations

from symfind.report.records import ERROR_FIELDS, Layout
from symfind.results.fields import FIELDS

_OPERATION = ("xyz", "rotation", "translation", "time_reversal")
_CELL = ("lattice", "positions", "species", "moments")
_PARTS = {
    "sites": ("species", "multiplicity", "letter", "site_symmetry", "position", "atoms"),
    "operations": _OPERATION,
    "conventional_cell": _CELL,
    "primitive_cell": _CELL,
    "nearby": (
        "number",
        "symbol",
        "from",
        "layer_number",
        "layer_symbol",
        "bns_number",
        "bns_symbol",
        "schoenflies",
    ),
}


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_FIND_COLUMNS = _names("""
    file index kind formula atoms tolerance max_displacement number symbol hall_number hall_symbol
    setting point_group schoenflies laue_class crystal_system arithmetic_class centrosymmetric polar
    chiral pearson prototype declared_number layer_number layer_symbol bns_number uni_number
    magnetic_type symmetry_number warnings
""")
_FIND_LAST_COLUMNS = _names("""
    misfit nearby.number nearby.symbol nearby.from volume bns_symbol magnetic_point_group
    altermagnet
""")
"""Scripts count columns, so a new one goes at the end."""
FIND = Layout(
    (*FIELDS, *ERROR_FIELDS), (*_FIND_COLUMNS, *ERROR_FIELDS, *_FIND_LAST_COLUMNS), _PARTS
)

_RANGE = _names("""
    from to kind number symbol schoenflies layer_number layer_symbol bns_number primitive_atoms
    max_displacement strain widest held_back_by
""")
_SCAN_COLUMNS = ("file", "index", *_RANGE, *ERROR_FIELDS, "chosen", "bns_symbol")
_SCAN_OTHERS = _names("""
    schema formula atoms info noise tolerance order uni_number magnetic_type magnetic_point_group
    warnings
""")
SCAN = Layout((*_SCAN_COLUMNS, *_SCAN_OTHERS), _SCAN_COLUMNS)

_GROUP_COLUMNS = _names("""
    kind number symbol hall_number hall_symbol setting setting_symbol full_symbol point_group
    schoenflies laue_class crystal_system arithmetic_class centrosymmetric polar chiral order
    layer_number layer_symbol bns_number uni_number magnetic_type bns_symbol magnetic_point_group
""")
_GROUP_PARTS = {
    "settings": ("hall_number", "setting", "symbol", "hall_symbol"),
    "operations": _OPERATION,
    "wyckoff_positions": ("letter", "multiplicity", "site_symmetry", "coordinates"),
}
_GROUP_OTHERS = (
    *_GROUP_PARTS,
    *_names("pure_translations schema og_number magnetic_hall_symbol warnings"),
)
GROUP = Layout((*_GROUP_COLUMNS, *_GROUP_OTHERS), _GROUP_COLUMNS, _GROUP_PARTS)

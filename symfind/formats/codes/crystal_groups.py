"""The space, layer and point groups of a CRYSTAL input, and the cells that go with them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError, SymbolError
from symfind.formats.declared.operations import CellOperations, of_setting
from symfind.formats.listing import cell_of, on_axes
from symfind.formats.rows import Row, Rows
from symfind.formats.words import leading_numbers
from symfind.groups.settings import LAYER_GROUPS, Setting
from symfind.groups.symbols import find_settings
from symfind.structure import Floats

_SHIFT_STEPS = 24
_OTHER_LAYERS = {
    **{16: "c 2/m 1 1", 17: "p 2/b 1 1", 18: "p 2_1/b 1 1", 20: "p 2 2_1 2", 27: "p 2 m m"},
    **{28: "p 2_1 a m", 29: "p 2_1 m a", 30: "p 2 m b", 31: "p 2_1 m n", 32: "p 2 a a"},
    **{33: "p 2_1 a b", 34: "p 2 a n", 35: "c 2 m m", 36: "c 2 m e", 38: "p m a m"},
    **{39: "p m m a", 40: "p m m n", 41: "p b a m", 42: "p m a a", 43: "p m a n"},
    **{44: "p b m a", 45: "p b a a", 46: "p b a n"},
}
"""CRYSTAL's numbers that mean another group or other axes than in International Tables E.
They are as XCrySDen lists them."""
_OPEN_ORIGINS = (20, 28, 29, 30, 31, 32, 33, 34, 36, 40, 46, 52, 62, 64)
"""Layer groups, by CRYSTAL's numbers, with two origins or on axes that no table lists first."""
_LAST_OBLIQUE = 7
_POINT_GROUPS = dict(
    enumerate(
        [
            "1",
            "-1",
            "211",
            "121",
            "112",
            "m11",
            "1m1",
            "11m",
            "2/m11",
            "12/m1",
            "112/m",
            "222",
            "2mm",
            "m2m",
            "mm2",
            "mmm",
            "4",
            "-4",
            "4/m",
            "422",
            "4mm",
            "-42m",
            "-4m2",
            "4/mmm",
        ],
        1,
    )
) | {41: "23", 42: "m-3", 43: "432", 44: "-43m", 45: "m-3m"}
"""By CRYSTAL's numbers, those whose symbols fix their place on Cartesian axes."""


class CrystalGroup(NamedTuple):
    setting: Setting
    operations: CellOperations
    warnings: tuple[str, ...] = ()


def space_group(rows: Rows) -> CrystalGroup:
    """IFHR 1 means rhombohedral axes. IFSO 0 is origin choice 2, 1 choice 1, and more a shift."""
    flags = rows.take("IFLAG, IFHR and IFSO")
    rhombohedral, origin = (flags.integer(place, "IFLAG, IFHR and IFSO") for place in (1, 2))
    name = rows.take("the space group")
    try:
        settings = find_settings(name.key if name.key.isdecimal() else " ".join(name.words))
    except SymbolError as error:
        raise ReadError(f"line {name.number}: {error}") from None
    choices = ("1" if origin == 1 else "2", "R" if rhombohedral else "H")
    setting = next((s for s in settings if s.choice[:1] in choices), settings[0])
    if origin <= 1:
        return CrystalGroup(setting, of_setting(setting))
    what = "the shift of the origin, in 24ths"
    row = rows.take(what)
    shift = np.array([row.integer(axis, what) for axis in range(3)]) / _SHIFT_STEPS
    return CrystalGroup(setting, of_setting(setting).shifted(shift))


def layer_group(rows: Rows) -> CrystalGroup:
    row, what = rows.take("the layer group"), "a layer group from 1 to 80"
    number = row.integer(0, what)
    if not 1 <= number <= len(LAYER_GROUPS.defaults):
        raise row.fault(what)
    named = (s for s in LAYER_GROUPS.settings if s.spaced_symbols[0] == _OTHER_LAYERS.get(number))
    centred_on_inversion = (s for s in LAYER_GROUPS.of_number(number) if s.origin != 1)
    setting = next(named, None) or next(centred_on_inversion)
    note = (
        f"the origin of {setting.setting_symbol} was taken from International Tables; "
        "to be sure, use the output of a run with TESTGEOM"
    )
    return CrystalGroup(setting, of_setting(setting), (note,) * (number in _OPEN_ORIGINS))


def point_group(number: int) -> CellOperations | None:
    """On Cartesian axes. None for a trigonal, hexagonal or icosahedral group."""
    symbol = _POINT_GROUPS.get(number)
    return of_setting(find_settings(f"P{symbol}")[0]) if symbol else None


def cell_in(row: Row, setting: Setting) -> Floats:
    """From just those lengths and angles that the crystal system leaves free."""
    form = _form(setting).split()
    free = [name for name in dict.fromkeys(form) if name.isalpha()]
    given = dict(zip(free, row.values(0, len(free), " ".join(free)), strict=True))
    if 1 < len(free) < 6 and len(leading_numbers(row.words)) == 6:
        raise row.fault(f"only {' '.join(free)}")
    values = [given[name] if name in given else float(name) for name in form]
    return on_axes(cell_of(values[:3], values[3:]), 2 if setting.table.layer else 3)


def _form(setting: Setting) -> str:
    family, unique = setting.bravais_lattice[0], setting.choice.lstrip("-")[:1]
    if setting.table.layer:
        others = "a b 1 90 90 γ" if setting.number <= _LAST_OBLIQUE else "a b 1 90 90 90"
        return {"t": "a a 1 90 90 90", "h": "a a 1 90 90 120"}.get(family, others)
    return {
        "a": "a b c α β γ",
        "m": {"a": "a b c α 90 90", "c": "a b c 90 90 γ"}.get(unique, "a b c 90 β 90"),
        "o": "a b c 90 90 90",
        "t": "a a c 90 90 90",
        "h": "a a a α α α" if setting.choice == "R" else "a a c 90 90 120",
        "c": "a a a 90 90 90",
    }[family]

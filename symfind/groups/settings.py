"""The tabulated settings of the space groups (530) and the layer groups (116)."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from symfind.errors import SymbolError
from symfind.groups.operations import OperationSet
from symfind.groups.point_groups import PointGroup, point_groups
from symfind.groups.tables import numbers_in, read_table, table_lines
from symfind.lazy import lazy


class Derived(NamedTuple):
    """What follows from a setting alone, as `tools/make_derived.py` writes it."""

    operations: str
    """Packed, twelve numbers each: the rotation's rows, then the translation in 24ths."""
    multiplicities: str
    site_symmetries: str
    planes: str
    """Packed, (3, 4) for each Wyckoff position: what `kernels.letters` tests a point with."""
    relabellings: str
    """Packed, for a type's default setting: each way in which the normalizer exchanges letters."""


@dataclass(frozen=True, eq=False)
class Setting:
    """One choice of axes and origin for a group type."""

    table: SettingTable = field(repr=False)
    hall_number: int
    number: int
    choice: str
    """The setting's code, such as `b2`, `2cab` or `R`. Empty if it needs none."""
    hall_symbol: str
    spaced_symbols: tuple[str, ...]
    """Hermann-Mauguin symbols of this setting: the usual, the full, and any former one."""
    schoenflies: str
    wyckoff_triplets: str = field(repr=False)
    """The first coordinate triplet of each Wyckoff position, from letter a, space-separated."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _tabulated, (self.table.layer, self.hall_number)

    @lazy
    def operations(self) -> OperationSet:
        rows = numbers_in(self.derived.operations).reshape(-1, 12)
        rotations, translations = rows[:, :9].reshape(-1, 3, 3).copy(), rows[:, 9:].copy()
        return OperationSet(rotations, translations, np.ones(len(rows), dtype=np.int64))

    @lazy
    def derived(self) -> Derived:
        return Derived(*table_lines(f"{self.table.name}_derived")[self.hall_number - 1].split("\t"))

    @lazy
    def default(self) -> Setting:
        """The setting of the same type with the lowest Hall number."""
        return self.table.of_number(self.number)[0]

    @lazy
    def point_group(self) -> PointGroup:
        return point_groups()[self.schoenflies]

    @lazy
    def symbol(self) -> str:
        """The short symbol of the type, whatever the setting: `P2_1/c`."""
        return "".join(self._type_words)

    @lazy
    def name(self) -> str:
        """The type for a person: `Fd-3m (227)`, `p6/mmm (layer group 80)`."""
        return f"{self.symbol} ({'layer group ' if self.table.layer else ''}{self.number})"

    @lazy
    def setting_symbol(self) -> str:
        """The symbol on this setting's axes: `P12_1/n1`."""
        return self.spaced_symbols[0].replace(" ", "")

    @property
    def full_symbol(self) -> str:
        return self.spaced_symbols[1]

    @property
    def origin(self) -> int | None:
        """The origin choice, if the type has two."""
        return int(self.choice[0]) if self.choice[:1] in ("1", "2") else None

    @lazy
    def centring(self) -> str:
        """The lattice letter of this setting's cell; P on rhombohedral axes."""
        return self.hall_symbol.lstrip("-")[0].upper()

    @lazy
    def arithmetic_class(self) -> str:
        """The symbol without screws and glides, then the lattice letter: `-4m2I`."""
        lattice, *axes = self._type_words
        name = re.sub("[abcden]", "m", "".join(re.sub(r"_\d", "", axis) for axis in axes)) + lattice
        return name.replace("mm2A", "2mmC")  # the usual name of that class

    @lazy
    def bravais_lattice(self) -> str:
        """As in a Pearson symbol, with C for any base centring: `cF`, `oC`, `hR`."""
        system = self.point_group.crystal_system
        family = {"triclinic": "a", "trigonal": "h"}.get(system, system[0])
        return family + self.default.centring.replace("A", "C")

    @property
    def _type_words(self) -> list[str]:
        words = self.default.spaced_symbols[0].split()
        if self.point_group.crystal_system == "monoclinic" and not self.table.layer:
            return [word for word in words if word != "1"]
        return words


class SettingTable:
    """The settings of one kind of group, read on first use."""

    def __init__(self, name: str, layer: bool) -> None:
        self.name = name
        self.layer = layer
        self.noun = "layer group" if layer else "space group"

    @lazy
    def settings(self) -> tuple[Setting, ...]:
        rows = enumerate(read_table(self.name), start=1)
        return tuple(
            Setting(self, place, int(number), choice, hall, tuple(symbols.split(";")), kind, sites)
            for place, (number, choice, hall, symbols, kind, sites) in rows
        )

    @lazy
    def _by_number(self) -> dict[int, tuple[Setting, ...]]:
        found: dict[int, tuple[Setting, ...]] = {}
        for setting in self.settings:
            found[setting.number] = (*found.get(setting.number, ()), setting)
        return found

    @lazy
    def defaults(self) -> tuple[Setting, ...]:
        return tuple(settings[0] for settings in self._by_number.values())

    def by_hall_number(self, hall_number: int) -> Setting:
        if not 1 <= hall_number <= len(self.settings):
            raise SymbolError(
                f"no {self.noun} has Hall number {hall_number}; use 1 to {len(self.settings)}"
            )
        return self.settings[hall_number - 1]

    def of_number(self, number: int) -> tuple[Setting, ...]:
        """The settings of one type, the default first."""
        if number not in self._by_number:
            raise SymbolError(f"there is no {self.noun} {number}; use 1 to {len(self._by_number)}")
        return self._by_number[number]


SPACE_GROUPS = SettingTable("space_groups", layer=False)
LAYER_GROUPS = SettingTable("layer_groups", layer=True)


def _tabulated(layer: bool, hall_number: int) -> Setting:
    """Each setting is one object, also after a pickle."""
    return (LAYER_GROUPS if layer else SPACE_GROUPS).by_hall_number(hall_number)

"""The 1,651 magnetic space-group types, each in its BNS setting."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from symfind.errors import SymbolError
from symfind.groups.hall import decode_hall
from symfind.groups.operations import IDENTITY, OperationSet
from symfind.groups.point_groups import PointGroup
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.groups.tables import read_table
from symfind.lazy import lazy


@dataclass(frozen=True, eq=False)
class MagneticGroup:
    uni_number: int
    bns_number: str
    og_number: str
    hall_symbol: str
    reference: Setting
    """The space group that names it: for type IV its unprimed half, else itself without primes."""

    @lazy
    def operations(self) -> OperationSet:
        return decode_hall(self.hall_symbol, magnetic=True)

    @property
    def point_group(self) -> PointGroup:
        return self.reference.point_group

    @property
    def name(self) -> str:
        return f"BNS {self.bns_number}"

    @lazy
    def magnetic_type(self) -> int:
        """1 no time reversal; 2 time reversal alone; 3 with rotations; 4 with a translation."""
        primed = self.operations.select(self.operations.time_reversals < 0)
        shifts = primed.translations[(primed.rotations == IDENTITY).all(axis=(1, 2))]
        if not len(shifts):
            return 3 if len(primed) else 1
        return 4 if shifts.any(axis=1).all() else 2


@cache
def magnetic_groups() -> tuple[MagneticGroup, ...]:
    """All, in the order of their UNI numbers."""
    return tuple(
        MagneticGroup(uni, bns, og, hall, SPACE_GROUPS.by_hall_number(int(reference)))
        for uni, (bns, og, hall, reference) in enumerate(read_table("magnetic_groups"), start=1)
    )


def find_magnetic_group(text: str) -> MagneticGroup:
    """The type with a BNS number (`62.448`) or a UNI number (`546`)."""
    name = text.strip()
    for group in magnetic_groups():
        if name in (group.bns_number, str(group.uni_number)):
            return group
    family = [
        g.bns_number for g in magnetic_groups() if g.bns_number.startswith(name.split(".")[0] + ".")
    ]
    remedy = (
        f"those of its space group run from {family[0]} to {family[-1]}"
        if family
        else "give a BNS number such as 62.448, or a UNI number from 1 to 1651"
    )
    raise SymbolError(f"{text!r} is not a known magnetic space group; {remedy}")

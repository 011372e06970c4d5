"""The 1,651 magnetic space-group types, each in its BNS setting."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from symfind.errors import SymbolError
from symfind.groups.hall import decode_hall
from symfind.groups.operations import IDENTITY, OperationSet
from symfind.groups.point_groups import PointGroup
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.groups.tables import read_table
from symfind.lazy import lazy

_USUAL_SPELLINGS = """
    2'2'2 m'm2' m'mm m'm'm 4'22' 4'm'm -4'2'm -4'2m' -42'm' 4'/mm'm 4'/m'm'm -42m
    6'22' 6'mm' -6'm'2 -6'm2' -6m'2' 6'/mmm' 6'/m'mm' -6m2
"""
"""Of the magnetic point groups whose symbol depends on the order of the axes."""

_TYPOGRAPHY = str.maketrans("−–′’₁₂₃₄₅", "--''12345", "{}~")


@dataclass(frozen=True, eq=False)
class MagneticGroup:
    uni_number: int
    bns_number: str
    og_number: str
    bns_symbol: str
    """As ISO-MAG spells it: `Pn'ma'`, `P_cnma`, `P2_1'`."""
    hall_symbol: str
    reference: Setting
    """The space group that names it: for type IV its unprimed half, else itself without primes."""

    def __reduce__(self) -> tuple[object, ...]:
        """There is one object for each type, also after pickling."""
        return find_magnetic_group, (self.bns_number,)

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
    def magnetic_point_group(self) -> str:
        """One of the 122 types, whatever the axes: `m'm'm`. A grey one ends in `1'`."""
        if self.magnetic_type in (2, 4):
            return self.point_group.symbol + "1'"
        # A screw becomes its rotation, a glide its mirror, and the lattice letter goes.
        parts = _axes(re.sub("[abcdn]", "m", re.sub(r"^.|_\d", "", self.bns_symbol)))
        usual = (name for name in _USUAL_SPELLINGS.split() if sorted(_axes(name)) == sorted(parts))
        return next(usual, "".join(parts) or "1")

    @lazy
    def magnetic_type(self) -> int:
        """1 no time reversal; 2 time reversal alone; 3 with rotations; 4 with a translation."""
        primed = self.operations.select(self.operations.time_reversals < 0)
        shifts = primed.translations[(primed.rotations == IDENTITY).all(axis=(1, 2))]
        if not len(shifts):
            return 3 if len(primed) else 1
        return 4 if shifts.any(axis=1).all() else 2


def _axes(point_group: str) -> list[str]:
    """What a symbol says of each axis that has any symmetry: `4'/m`, `m'`, `m`."""
    return [part for part in re.findall(r"-?\d'?(?:/m'?)?|m'?", point_group) if part != "1"]


@cache
def magnetic_groups() -> tuple[MagneticGroup, ...]:
    """All, in the order of their UNI numbers."""
    rows = enumerate(read_table("magnetic_groups"), start=1)
    return tuple(
        MagneticGroup(uni, bns, og, symbol, hall, SPACE_GROUPS.by_hall_number(int(reference)))
        for uni, (bns, og, symbol, hall, reference) in rows
    )


def names_magnetic_group(text: str) -> bool:
    """Whether a text can only mean a magnetic group: `62.448`, `Pn'ma'`, `P_cnma`; not `Pnma`."""
    name = _spelled(text)
    if "'" in name or re.fullmatch(r"\d+\.\d+", name):
        return True
    return name[1:2] == "_" and any(group.magnetic_type == 4 for group in _with_symbol(name))


def find_magnetic_group(text: str) -> MagneticGroup:
    """The type with a BNS number (`62.448`), a UNI number (`546`) or a BNS symbol (`Pn'ma'`)."""
    name = _spelled(text)
    numbered = (g for g in magnetic_groups() if name in (g.bns_number, str(g.uni_number)))
    found = list(numbered) or _with_symbol(name)
    if len(found) == 1:
        return found[0]
    if found:
        choices = " or ".join(f"{group.bns_symbol} ({group.bns_number})" for group in found)
        raise SymbolError(f"{text!r} may be {choices}; give one of them")
    raise SymbolError(f"{text!r} is not a known magnetic space group; {_remedy(name)}")


def _spelled(text: str) -> str:
    """A symbol as the table would spell it, as far as the text shows."""
    text = re.sub(r"""^(['"])(.*)\1$""", r"\2", text.strip())
    words = re.sub(r"(\d)[\u0304\u0305]", r"-\1", text).translate(_TYPOGRAPHY).split()
    # Where spaces part the axes, as in `P 21'/c`, two digits in one word are a screw.
    name = "".join(re.sub(r"^(2(?=1)|[46](?=[1-5]))(?=\d'?(/|$))", r"\1_", w) for w in words[1:])
    name = "".join(words[:1]) + name
    # ISO-MAG keeps the names that the double glide plane e had before 1992.
    return name.replace(".1'", "1'").replace("e", "b" if name[:1] in "Aa" else "a")


def _with_symbol(name: str) -> list[MagneticGroup]:
    """Underscores, and then case, count only where they tell groups apart, as in `P_Cnma`."""
    for blurred in (str, _without_underscores, str.lower, _letters_alone):
        if found := [g for g in magnetic_groups() if blurred(g.bns_symbol) == blurred(name)]:
            return found
    return []


def _without_underscores(name: str) -> str:
    return name.replace("_", "")


def _letters_alone(name: str) -> str:
    return _without_underscores(name).lower()


def _remedy(name: str) -> str:
    if name[:1].isalpha():
        unprimed = _letters_alone(name.removesuffix("1'").replace("'", ""))
        family = [
            group
            for group in magnetic_groups()
            if group.magnetic_type == 3
            and _letters_alone(group.bns_symbol.replace("'", "")) == unprimed
        ]
        symbols = ", ".join(group.bns_symbol for group in family)
        return (
            f"in the BNS setting, those with primes are {symbols}"
            if family
            else "give its symbol in the BNS setting, such as Pn'ma', or its BNS number"
        )
    start = name.split(".")[0] + "."
    numbers = [g.bns_number for g in magnetic_groups() if g.bns_number.startswith(start)]
    if numbers:
        return f"those of its space group run from {numbers[0]} to {numbers[-1]}"
    return "give a BNS number such as 62.448, or a UNI number from 1 to 1651"

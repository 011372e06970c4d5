"""A group that a structure is expected to have."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symfind.errors import SymbolError
from symfind.groups.magnetic import find_magnetic_group, names_magnetic_group
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, SettingTable
from symfind.groups.symbols import find_settings

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry

_SCHOENFLIES = re.compile(
    r"c(?:[is]|[1-9]\d*[vh]?|3i|infv)|d(?:[1-9]\d*[hd]?|infh)|s[1-9]\d*|t[hd]?|[oi]h?|kh"
)


@dataclass(frozen=True)
class Expectation:
    """What a text can mean. `C2` is a crystal's space group, and a molecule's point group."""

    text: str
    number: int | None = None
    layer_number: int | None = None
    bns_number: str | None = None
    schoenflies: str | None = None

    @classmethod
    def parse(cls, text: str) -> Expectation:
        name = text.strip()
        if names_magnetic_group(name):
            group = find_magnetic_group(name)
            return cls(_magnetic_name(group.bns_number), bns_number=group.bns_number)
        squeezed = re.sub(r"[\s_]", "", name.lower()).replace("∞", "inf").replace("*", "inf")
        schoenflies = squeezed.capitalize() if _SCHOENFLIES.fullmatch(squeezed) else None
        number, layer_number = _number_in(SPACE_GROUPS, name), _number_in(LAYER_GROUPS, name)
        if not (number or layer_number or schoenflies):
            find_settings(name)  # raises, with a suggestion
        return cls(name, number, layer_number, None, schoenflies)

    @classmethod
    def of(cls, symmetry: Symmetry) -> Expectation:
        schoenflies = symmetry.schoenflies if symmetry.kind == "molecule" else None
        numbers = symmetry.number, symmetry.layer_number, symmetry.bns_number
        return cls(symmetry.group_name, *numbers, schoenflies)

    def matches(self, symmetry: Symmetry) -> bool:
        if self.bns_number and symmetry.bns_number:
            return self.bns_number == symmetry.bns_number
        if self.number and symmetry.number:
            return self.number == symmetry.number
        if self.layer_number and symmetry.layer_number:
            return self.layer_number == symmetry.layer_number
        return symmetry.kind == "molecule" and (
            str(self.schoenflies).replace("C3i", "S6") == symmetry.schoenflies
        )

    def option_lacking_for(self, symmetry: Symmetry) -> str | None:
        """The option without which a crystal's group is never of the expected kind."""
        if symmetry.kind != "crystal" or self.number:
            return None
        return "--magnetic" if self.bns_number else "--layer" if self.layer_number else "--molecule"

    def name_for(self, symmetry: Symmetry) -> str:
        """The expected group, read as one of the same kind as a result."""
        if self.bns_number and symmetry.bns_number:
            return _magnetic_name(self.bns_number)
        if self.schoenflies and symmetry.kind == "molecule":
            return self.schoenflies
        if self.layer_number and (symmetry.layer_number or not self.number):
            return LAYER_GROUPS.of_number(self.layer_number)[0].name
        if self.number:
            return SPACE_GROUPS.of_number(self.number)[0].name
        return f"a molecule of {self.schoenflies}" if self.schoenflies else self.text


def name_of(symmetry: Symmetry) -> str:
    """The group that was found, in the form of `Expectation.name_for`."""
    return _magnetic_name(symmetry.bns_number) if symmetry.bns_number else symmetry.group_name


def _magnetic_name(bns_number: str) -> str:
    """By symbol and by number, since either may have been asked for."""
    return f"{find_magnetic_group(bns_number).bns_symbol} (BNS {bns_number})"


def _number_in(table: SettingTable, name: str) -> int | None:
    try:
        return find_settings(name, table)[0].number
    except SymbolError:
        return None

"""Fields that several kinds of result pass on from what they rest on."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from symfind.structure import Scalar, Structure

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry


class NamesInput:
    """Has the fields that say which structure a result is of."""

    structure: Structure

    @property
    def file(self) -> str | None:
        return self.structure.file

    @property
    def index(self) -> int:
        return self.structure.index

    @property
    def atoms(self) -> int:
        return len(self.structure.positions)

    @property
    def info(self) -> Mapping[str, Scalar]:
        return MappingProxyType(self.structure.info)


class NamesGroup:
    """Has the names of a result's group as its own."""

    symmetry: Symmetry

    @property
    def kind(self) -> str:
        return self.symmetry.kind

    @property
    def group_name(self) -> str:
        return self.symmetry.group_name

    @property
    def number(self) -> int | None:
        return self.symmetry.number

    @property
    def symbol(self) -> str | None:
        return self.symmetry.symbol

    @property
    def layer_number(self) -> int | None:
        return self.symmetry.layer_number

    @property
    def layer_symbol(self) -> str | None:
        return self.symmetry.layer_symbol

    @property
    def bns_number(self) -> str | None:
        return self.symmetry.bns_number

    @property
    def bns_symbol(self) -> str | None:
        return self.symmetry.bns_symbol

    @property
    def schoenflies(self) -> str:
        return self.symmetry.schoenflies

    @property
    def order(self) -> int | None:
        return self.symmetry.order

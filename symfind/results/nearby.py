"""The higher group that makes an answer a close call."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symfind.lazy import value
from symfind.results.fields import GROUP_NAMES

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry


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


@value
class Nearby(NamesGroup):
    """The group at twice the tolerance, where that is another."""

    symmetry: Symmetry
    """All of the result there."""

    @property
    def start(self) -> float:
        """The tolerance from which it holds, in Å: the record's `from`."""
        return self.symmetry.misfit

    def __repr__(self) -> str:
        return f"<Nearby {self.group_name} from {self.start:.3g} Å>"

    def record(self) -> dict[str, Any]:
        return self.symmetry.record(GROUP_NAMES[self.kind]) | {"from": self.start}

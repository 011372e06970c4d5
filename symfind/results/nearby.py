"""The higher group that makes an answer a close call."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symfind.lazy import value
from symfind.results.fields import GROUP_NAMES
from symfind.results.names import NamesGroup

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry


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

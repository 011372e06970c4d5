"""The space groups of GULP, and where it puts their origins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.formats.declared.groups import Declaration, GroupNames
from symfind.formats.declared.operations import CellOperations
from symfind.structure import Floats


@dataclass(frozen=True)
class GulpGroup:
    symbol: str
    origin: str | None = "1"
    shift: tuple[float, ...] | None = None
    """Fractional. It takes the place of `origin`, and counts from origin choice 2."""

    def declaration(self, cell: Floats) -> Declaration:
        return Declaration(self._names(), cell)

    def operations(self, cell: Floats) -> CellOperations:
        tabulated = self.declaration(cell).readings()[0].operations
        return tabulated.shifted(np.array(self.shift)) if self.shift else tabulated

    def symmetry(self, cell: Floats) -> GroupNames | CellOperations:
        """By name where that is enough, so that doubts about the setting get their warnings."""
        return self.operations(cell) if self.shift else self._names()

    def _names(self) -> GroupNames:
        return GroupNames(symbol=self.symbol, choice="2" if self.shift else self.origin)

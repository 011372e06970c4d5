"""Which atom of one pattern goes with which of another, and what that means for their inputs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from symfind.analyses.compare.patterns import Placement
from symfind.lattice.normal_forms import inverse, whole
from symfind.structure import Floats, Ints

TIE = 1e-5
"""Å. Pairings whose rms displacements differ by less are equally good: files are rounded."""
_STRAIN_TIE = 1e-6
SLACK = 1 + 1e-9
"""Rounding must not decide for an atom that was moved by exactly the limit."""


@dataclass(frozen=True, eq=False)
class Copies:
    """Atoms of a pattern, each in some cell of its lattice."""

    atoms: Ints
    cells: Ints
    """(n, 3)"""

    def select(self, rows: Ints) -> Copies:
        return Copies(self.atoms[rows], self.cells[rows])

    def find(self, wanted: Copies, to_periods: Floats) -> Ints:
        """The row of each wanted atom, or of the one that whole periods take it to.

        `cell @ to_periods` is whole for a period. The rows must hold one period's worth of atoms.
        """
        keys = self.keys(to_periods)
        order = keys.argsort()
        count = len(self.atoms) // (int(self.atoms.max()) + 1)
        return order[keys[order].searchsorted(wanted.keys(to_periods, count))]

    def keys(self, to_periods: Floats, count: int | None = None) -> Ints:
        """A number for each, alike for those that a period joins. A period holds `count` cells."""
        count = count or len(self.atoms) // (int(self.atoms.max()) + 1)
        digits = whole(self.cells @ to_periods * count) % count
        return digits @ count ** np.arange(3) + self.atoms * count**3


@dataclass(frozen=True, eq=False)
class Pairing:
    """The second pattern's point x lies at `x @ matrix + shift` in the first.

    Row q of `first` and of `second` are a pair, and together they fill a common cell.
    """

    matrix: Floats
    shift: Floats
    first: Copies
    second: Copies
    max_displacement: float
    rms_displacement: float
    strain: float
    mirrored: bool

    def reversed(self) -> Pairing:
        back = inverse(self.matrix)
        return replace(
            self, matrix=back, shift=-self.shift @ back, first=self.second, second=self.first
        )

    def beats(self, other: Pairing | None) -> bool:
        """By the rms displacement. In a tie the unmirrored one wins, then the less strained."""
        if other is None or abs(self.rms_displacement - other.rms_displacement) > TIE:
            return other is None or self.rms_displacement < other.rms_displacement
        return (self.mirrored, self.strain + _STRAIN_TIE) < (other.mirrored, other.strain)


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a search for the closest pairing came to."""

    pairing: Pairing | None = None
    exhaustive: bool = True
    """If not, the work ran out: a pairing may exist where none was found, or a closer one."""
    crowded: bool = False
    """Whether like atoms are so near each other that large common cells may have been missed."""


@dataclass(frozen=True, eq=False)
class InputPairing:
    """A pairing on the input cells: the second's point x lies at `x @ matrix + shift`."""

    matrix: Floats
    shift: Floats
    partners: Copies
    """For each input atom of the second, its input atom of the first, and in which input cell."""


def on_inputs(pairing: Pairing, first: Placement, second: Placement) -> InputPairing:
    given = Copies(second.classes, second.cells)
    rows = pairing.second.find(given, pairing.matrix)
    periods = whole((given.cells - pairing.second.cells[rows]) @ pairing.matrix)
    partners = Copies(pairing.first.atoms[rows], pairing.first.cells[rows] + periods)
    inputs = Copies(first.classes, first.cells)
    atoms = inputs.find(partners, inverse(first.supercell))
    back = inverse(first.matrix)
    return InputPairing(
        second.matrix @ pairing.matrix @ back,
        (second.offset @ pairing.matrix + pairing.shift - first.offset) @ back,
        Copies(atoms, whole((partners.cells - inputs.cells[atoms]) @ back)),
    )

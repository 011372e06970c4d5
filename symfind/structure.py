"""What goes in.

Conventions, for the whole package: a lattice holds its basis vectors as rows, in Å. Positions are
fractional rows, so `positions @ lattice` is Cartesian. An operation acts on columns: W x + w.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symfind.conveniences import Exportable
from symfind.lazy import value

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Scalar = str | int | float | bool

MOST_ATOMS = 1_000_000

_FLOAT = np.dtype(np.float64)


def as_floats(array: np.ndarray) -> Floats:
    """In the layout that kernels take; copied only if it has another, or is read-only."""
    return (
        array
        if array.flags.carray and array.dtype is _FLOAT
        else np.array(array, _FLOAT, order="C")
    )


@dataclass(frozen=True)
class Species:
    """What stands on a site. Symmetry maps a site only onto one of the same species."""

    name: str
    """As shown: `Fe`, `Fe0.5Ni0.5`, `X1` for an unnamed one, `Fe2+` when told apart by label."""
    occupancies: tuple[tuple[str, float], ...]
    """Element and share, in alphabetical order. An unnamed species is its own element."""

    @classmethod
    def pure(cls, element: str, name: str | None = None) -> Species:
        """A site that one element fills."""
        return cls(name or element, ((element, 1.0),))

    @property
    def ordered(self) -> bool:
        return len(self.occupancies) == 1 and self.occupancies[0][1] == 1.0


@value
class Structure(Exportable):
    """Atoms in a cell. A molecule has no periodic axis, and the unit matrix as its lattice."""

    lattice: Floats
    """(3, 3), invertible. An axis that is not periodic still has a vector."""
    positions: Floats
    """(n, 3), fractional, not necessarily wrapped."""
    types: Ints
    """(n,), indices into `species`."""
    species: tuple[Species, ...]
    """Distinct, and each in use."""
    periodic: tuple[bool, bool, bool] = (True, True, True)
    moments: Floats | None = None
    """In Bohr magnetons: (n,) if collinear, else (n, 3) Cartesian."""
    magnetic: bool = False
    """Whether the source is a magnetic structure by its nature, as an mcif is."""
    labels: tuple[str, ...] | None = None
    """One an atom, as the file names them."""
    kinds: tuple[str, ...] | None = field(default=None, kw_only=True)
    """One an atom, if `species` merges some of the file's own, such as `Fe_up` and `Fe_dn`."""
    declared_number: int | None = None
    """The space group that the file states."""
    file: str | None = None
    index: int = 0
    warnings: tuple[str, ...] = ()
    info: Mapping[str, Scalar] = field(default_factory=dict)
    """The frame's own scalar values, such as `material_id` and `energy`."""
    extras: Any = None
    """What else the reader found, such as per-atom data. Only `symfind.formats` looks inside."""

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        names = ", ".join(species.name for species in self.species)
        return f"<Structure of {len(self)} atom{'s' * (len(self) != 1)}: {names}>"

    def name_of(self, atom: int) -> str:
        """An atom as messages name it, counted from 1: `3 (O)`."""
        return f"{atom + 1} ({self.species[self.types[atom]].name})"

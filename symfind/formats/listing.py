"""What a file lists for one structure, in its own terms. `assembly.py` makes a structure of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from symfind.errors import StructureError
from symfind.formats.declared.contents import Formula
from symfind.formats.declared.groups import GroupNames
from symfind.formats.declared.operations import CellOperations
from symfind.formats.kinds import Shares
from symfind.formats.options import lattice_rows, spans_volume
from symfind.formats.verbatim import Verbatim
from symfind.structure import Floats, Scalar

Moment = float | Sequence[float]
"""In Bohr magnetons: collinear, or a Cartesian vector."""


class Atom(NamedTuple):
    kind: str
    """The file's name for its species or type."""
    position: Sequence[float]
    moment: Moment | None = None
    occupancy: float = 1.0
    label: str | None = None
    """Its own name, if it has one."""
    movable: Sequence[bool] | None = None


@dataclass(frozen=True, eq=False)
class Listing:
    atoms: Sequence[Atom]
    cell: Floats | None
    """(3, 3) in Å, with a row of zeros where there is no vector. None for a molecule."""
    unit: float | None
    """The Å in one unit of the Cartesian positions. None if they are fractional."""
    periodic: Sequence[bool] = (True, True, True)
    elements: Mapping[str, str | Shares] = field(default_factory=dict)
    """What the file says that its kinds are. Any other kind is read by its name."""
    distinct_kinds: frozenset[str] = frozenset()
    """Those that stay apart from others of their element, because that is only inferred."""
    symmetry: GroupNames | CellOperations | None = None
    """What makes the other atoms of the cell."""
    declared_number: int | None = None
    """The group that the file names, if `symmetry` does not."""
    divided_occupancies: bool = False
    """Whether an occupancy may have been divided by the order of its site's symmetry."""
    primitive: Floats | None = None
    """(3, 3), on the axes of `cell`: the vectors of the smaller cell that the program uses."""
    supercell: Floats | None = None
    """(3, 3) whole numbers, on the axes of `cell`: the vectors of the larger cell that it uses."""
    formula: Formula | None = None
    volume: float | None = None
    """In Å³, as the file prints it."""
    count: int | None = None
    """Of the atoms in the cell, as the file prints it."""
    title: str = ""
    info: Mapping[str, Scalar] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    original: Verbatim | None = None
    """The file itself, if its geometry can be edited in place."""


@dataclass(frozen=True)
class Results:
    """What an output says, further on, of the structure that it listed last."""

    energy: float | None = None
    """In eV."""
    moments: Sequence[Moment] | None = None


def same_structure(first: Listing, second: Listing) -> bool:
    """Whether the second lists the first again. It may leave the moments out."""
    cells = [None if listing.cell is None else listing.cell.tolist() for listing in (first, second)]
    if first.unit != second.unit or len(first.atoms) != len(second.atoms) or cells[0] != cells[1]:
        return False
    pairs = zip(first.atoms, second.atoms, strict=True)
    alike = all(a._replace(moment=b.moment) == b and b.moment in (None, a.moment) for a, b in pairs)
    return alike and (first.symmetry, first.elements) == (second.symmetry, second.elements)


def with_moments(listing: Listing, moments: Sequence[Moment] | None) -> Listing:
    """As it is, unless there is a finite one for each atom."""
    if moments is None or len(moments) != len(listing.atoms) or not np.isfinite(moments).all():
        return listing
    pairs = zip(listing.atoms, moments, strict=True)
    return replace(listing, atoms=[atom._replace(moment=moment) for atom, moment in pairs])


def cell_of(lengths: Sequence[float], angles: Sequence[float] = (90, 90, 90)) -> Floats:
    """With a along x and b in the xy plane. The angles are in degrees."""
    values = (*lengths, *angles)
    rows = lattice_rows(values) if np.isfinite(values).all() else np.zeros((3, 3)).tolist()
    if not spans_volume(rows):
        raise StructureError(
            "the cell is flat: its lengths and angles span no volume; correct them"
        )
    return np.array(rows)


def first_axes(count: int) -> tuple[bool, bool, bool]:
    """The periodic axes of a molecule (0), a chain (1), a slab (2) or a crystal (3)."""
    return count > 0, count > 1, count > 2


def from_mixed(values: Sequence[float], cell: Floats, dimensions: int) -> list[float]:
    """In Å, from coordinates that are fractional along the periodic axes and in Å across them."""
    across = [0.0] * dimensions + list(values[dimensions:])
    return (np.array(values[:dimensions]) @ cell[:dimensions] + across).tolist()


def on_axes(cell: Floats, dimensions: int) -> Floats:
    """The cell without the vectors that only stand in for directions that are not periodic."""
    return cell * np.array(first_axes(dimensions))[:, None]

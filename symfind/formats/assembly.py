"""From what a file lists to a structure, by the rules that all formats share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError, StructureError
from symfind.formats.building import (
    MOVABLE,
    Extras,
    check_count,
    classified,
    from_cartesian,
    mixture,
    with_kinds,
    with_species,
)
from symfind.formats.checks import count_differs, volume_differs
from symfind.formats.declared.applying import applied
from symfind.formats.kinds import Shares, contents_of
from symfind.formats.listing import Atom, Listing
from symfind.formats.objects import site_moments
from symfind.formats.other_cells import in_primitive_cell, in_supercell
from symfind.formats.words import listed
from symfind.structure import Ints, Structure

_LARGEST = 1e9
"""Of a coordinate, a part of a lattice vector or an occupancy."""
_EMPTY = 1e-6


def structure_of(listing: Listing, by_label: bool) -> Structure:
    contents = contents_of((atom.kind for atom in listing.atoms), listing.elements)
    atoms, warnings = _real_atoms(listing.atoms, contents)
    structure = _as_listed(listing, atoms, contents, by_label)
    sources: Ints = np.arange(len(atoms))
    shared_sites = any(structure.periodic) and any(atom.occupancy != 1 for atom in atoms)
    if listing.symmetry is not None or shared_sites:
        structure, sources = applied(listing, structure, by_label)
    for vectors, in_cell in (
        (listing.primitive, in_primitive_cell),
        (listing.supercell, in_supercell),
    ):
        if vectors is not None and any(structure.periodic):
            structure, kept = in_cell(structure, vectors)
            sources = sources[kept]
    doubts = volume_differs(structure, listing.volume), count_differs(structure, listing.count)
    owners = [atoms[source] for source in sources.tolist()]
    flags = [atom.movable or (True, True, True) for atom in owners]
    arrays = {} if all(map(all, flags)) else {MOVABLE: np.array(flags, dtype=bool)}
    structure = replace(
        structure,
        labels=tuple(str(atom.label or atom.kind) for atom in owners),
        declared_number=structure.declared_number or listing.declared_number,
        info=listing.info,
        warnings=(*listing.warnings, *warnings, *structure.warnings, *filter(None, doubts)),
        extras=Extras(listing.title, arrays, original=listing.original),
    )
    return with_kinds(structure, [str(atom.kind) for atom in owners])


def _real_atoms(atoms: Sequence[Atom], contents: dict[str, Shares]) -> tuple[list[Atom], list[str]]:
    """The atoms without dummies, ghosts and empty sites, and the warning that names those."""
    check_count(len(atoms))
    real, left_out = [], dict[str, None]()
    for atom in atoms:
        if contents[atom.kind] and not abs(atom.occupancy) < _EMPTY:
            real.append(atom)
        else:
            left_out[atom.label or atom.kind] = None
    if not real:
        raise ReadError("there are no atoms; check that the file is whole")
    note = f"dummy, ghost or empty sites were left out: {listed(list(left_out))}"
    return real, [note] if left_out else []


def _as_listed(
    listing: Listing, atoms: list[Atom], contents: dict[str, Shares], by_label: bool
) -> Structure:
    positions = np.array([atom.position for atom in atoms], dtype=np.float64)
    cell = np.zeros((3, 3)) if listing.cell is None else listing.cell
    shares = np.array([atom.occupancy for atom in atoms])
    if not all((np.abs(values) < _LARGEST).all() for values in (positions, cell, shares)):
        raise StructureError("the structure holds NaN, infinity or a huge number; correct it")
    if shares.min() < 0:
        raise StructureError("an occupancy is negative; correct it")

    def name_of(atom: Atom) -> str | None:
        if by_label:
            return str(atom.label or atom.kind)
        return str(atom.kind) if atom.kind in listing.distinct_kinds else None

    kinds, distinct = classified([(atom.kind, atom.occupancy, name_of(atom)) for atom in atoms])
    mixes = [
        mixture(((str(element), share * part) for element, part in contents[kind]), name)
        for kind, share, name in distinct
    ]
    types, species = with_species(kinds, mixes)
    moments = site_moments([atom.moment for atom in atoms])
    labels = tuple(str(atom.label or atom.kind) for atom in atoms)
    if listing.unit is None and listing.cell is None:
        raise ReadError("the positions are fractional, but there is no cell; add it")
    if listing.unit is None and all(listing.periodic):
        return Structure(cell, positions, types, species, moments=moments, labels=labels)
    if listing.cell is not None and all(listing.periodic) and not cell.any(axis=1).all():
        raise StructureError("the cell is flat: a lattice vector is zero; correct it")
    cartesian = positions @ cell if listing.unit is None else positions * listing.unit
    return from_cartesian(
        cell, listing.periodic, cartesian, types, species, moments=moments, labels=labels
    )

"""The declared symmetry and the shared sites of a listing, through the code that serves CIF."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symfind.errors import StructureError
from symfind.formats.declared.contents import OVERFULL, Contents, Formula
from symfind.formats.declared.filling import doubts_about, filled_cell, likeliest
from symfind.formats.declared.groups import Declaration, GroupNames, Reading, number_of
from symfind.formats.declared.operations import IDENTITY_ONLY
from symfind.formats.declared.orbits import expand
from symfind.formats.declared.sites import Site
from symfind.formats.listing import Listing
from symfind.formats.options import spans_volume
from symfind.formats.other_cells import Derived
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats, Ints, Structure

_CLASH = 0.5
"""Å. No two atoms are as close."""
_ROUNDED = 0.021
"""By this much, a divided occupancy such as 0.33 or 0.17 may miss a whole atom."""
_LONGEST_EDGE = 1e6
_THINNEST = 0.1
"""Å. Between these, the images of a site are found in the cell's own digits."""


def applied(listing: Listing, given: Structure, by_label: bool) -> Derived:
    """`given` has the atoms as they are listed. A molecule's operations are on its box's axes."""
    if any(given.periodic) or listing.cell is None:
        return _in_cell(listing, given, by_label)
    _check_cell(box := listing.cell)
    boxed = replace(given, lattice=box, positions=given.positions @ inverse(box))
    filled, sources = _in_cell(listing, boxed, by_label)
    return Derived(
        replace(filled, lattice=given.lattice, positions=filled.positions @ box), sources
    )


def _in_cell(listing: Listing, given: Structure, by_label: bool) -> Derived:
    lattice, warnings = given.lattice, list[str]()
    _check_cell(lattice)
    sites, atoms = _sites(given)
    symmetry, formula = listing.symmetry, listing.formula or Formula.of()
    if isinstance(symmetry, GroupNames):
        declaration = Declaration(symmetry, lattice)
        readings, number = declaration.readings(), declaration.number
    else:
        readings, number = [Reading(symmetry or IDENTITY_ONLY)], None
    if listing.divided_occupancies:
        sites = _undivided(sites, lattice, readings[0])
    contents = likeliest(readings, lattice, sites, formula, warnings)
    warnings += doubts_about(contents, lattice, formula) + _clashes(contents, lattice)
    if symmetry is not None and number is None and all(given.periodic):
        number = number_of(contents.group)

    named = (by_label or site.type_symbol in listing.distinct_kinds for site in sites)
    names = [site.type_symbol if own else None for site, own in zip(sites, named, strict=True)]
    filled, sources = filled_cell(lattice, contents, names), atoms[contents.owners]
    # Along an axis that is not periodic, wrapping would cut a slab in two.
    jumps = np.rint(filled.positions - given.positions[sources]) * ~np.array(given.periodic)
    structure = replace(
        filled,
        positions=filled.positions - jumps,
        periodic=given.periodic,
        moments=None if given.moments is None else _moments(given.moments[atoms], contents),
        declared_number=number,
        warnings=tuple(warnings),
    )
    return Derived(structure, sources)


def _check_cell(lattice: Floats) -> None:
    usable = spans_volume(lattice.tolist()) and np.abs(lattice).max() < _LONGEST_EDGE
    if not usable or np.linalg.norm(inverse(lattice), axis=0).max() > 1 / _THINNEST:
        raise StructureError("the cell is flat or huge; correct it")


def _sites(given: Structure) -> tuple[list[Site], Ints]:
    """A site for each element of each atom, and the atoms that they come from."""
    sites, atoms = [], []
    rows = zip(given.types.tolist(), given.positions.tolist(), strict=True)
    for atom, (kind, position) in enumerate(rows):
        species = given.species[kind]
        label = given.labels[atom] if given.labels else species.name
        for element, share in species.occupancies:
            sites.append(Site(label, species.name, element, tuple(position), share))
            atoms.append(atom)
    return sites, np.array(atoms)


def _undivided(sites: list[Site], lattice: Floats, reading: Reading) -> list[Site]:
    """With 1 for the 0.5 of an atom on a twofold axis, unless the file shows that it means 0.5."""
    orders = len(reading.operations) / expand(lattice, sites, reading.operations).multiplicities
    shares = np.array([site.occupancy for site in sites]) * orders
    if (shares[orders > 1] > OVERFULL + _ROUNDED).any():
        return sites
    shares = np.where((orders > 1) & (np.abs(shares - 1) < _ROUNDED), 1.0, shares.round(4))
    return [replace(site, occupancy=x) for site, x in zip(sites, shares.tolist(), strict=True)]


def _clashes(contents: Contents, lattice: Floats) -> list[str]:
    """As where a file lists the whole cell of a run that has left the group it still names."""
    if len(contents.group) == 1 or contents.orbits.crowded:
        return []
    if (distance := contents.clearance(lattice)) > _CLASH:
        return []
    return [f"the declared symmetry puts atoms {distance:.2f} Å apart; check the group and sites"]


def _moments(of_sites: Floats, contents: Contents) -> Floats:
    """Each image has its site's moment. That of a shared site is the mean by occupancy."""
    means = of_sites.copy()
    for leader, parts in contents.parts.items():
        shares = [contents.sites[part].occupancy for part in parts]
        means[leader] = np.average(of_sites[parts], axis=0, weights=shares)
    return means[contents.owners]

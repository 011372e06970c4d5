"""From symfind's structures and cells to the objects of ASE and pymatgen."""

from __future__ import annotations

from typing import Any

import numpy as np

from symfind.analyses.identifiers import identifiers
from symfind.errors import StructureError
from symfind.formats.building import MOVABLE, classified, extras_of, movable_flags, pure
from symfind.formats.elements import NUMBERS, SYMBOLS
from symfind.results.parts import StandardCell
from symfind.structure import Species, Structure

_DEUTERIUM_MASS = 2.01410178
"""In atomic mass units. ASE has no symbol for it."""


def structure_of_cell(cell: StandardCell) -> Structure:
    """With the input's mixed sites. Only a magnetic structure's cell has moments."""
    given = cell.source
    known = {species.name: species for species in given.species} if given else {}
    types, names = classified(cell.species)
    magnetic = cell.moments is not None
    layer = given is not None and sum(given.periodic) == 2 and not magnetic
    return Structure(
        np.array(cell.lattice),
        np.array(cell.positions),
        types,
        tuple(known.get(name) or pure(name) for name in names),
        (True, True, not layer),
        None if cell.moments is None else np.array(cell.moments),
        magnetic,
        info=identifiers(given.info) if given else {},
    )


def to_ase(structure: Structure) -> Any:
    """Species that ASE's symbols cannot tell apart get different tags, as in its CIF reader."""
    from ase import Atoms

    elements = [_main_element(species) for species in structure.species]
    symbols = [_ase_symbol(element, len(elements)) for element in elements]
    atoms = Atoms(
        [symbols[kind] for kind in structure.types.tolist()],
        structure.positions @ structure.lattice,
        cell=structure.lattice if any(structure.periodic) else None,
        pbc=structure.periodic,
        magmoms=structure.moments,
        constraint=_constraints(structure),
        info=dict(structure.info),
    )
    for name, array in extras_of(structure).arrays.items():
        if name != MOVABLE:
            atoms.set_array(name, array if array.dtype.kind != "O" else array.astype(str))
    if "D" in elements:
        heavy = np.array(elements)[structure.types] == "D"
        atoms.set_masses(np.where(heavy, _DEUTERIUM_MASS, atoms.get_masses()))
    mixed = not all(species.ordered for species in structure.species)
    if mixed or (len(set(symbols)) < len(symbols) and "tags" not in atoms.arrays):
        atoms.set_tags(structure.types)
    if mixed:
        atoms.arrays.pop("spacegroup_kinds", None)  # it would stand in for the tags
        atoms.info["occupancy"] = {
            str(kind): dict(species.occupancies) for kind, species in enumerate(structure.species)
        }
    return atoms


def _main_element(species: Species) -> str:
    return max(species.occupancies, key=lambda part: part[1])[0]


def _ase_symbol(element: str, species: int) -> str:
    if element == "D":
        return "H"
    if element in SYMBOLS:
        return element
    if species == 1:
        return "X"
    raise StructureError(f"ASE has no species {element}; name the elements, or use to_pymatgen()")


def _constraints(structure: Structure) -> list[Any]:
    from ase.constraints import FixAtoms, FixCartesian

    movable = movable_flags(structure)
    if movable is None:
        return []
    fixed = ~movable.any(axis=1)
    partly = np.flatnonzero(~movable.all(axis=1) & ~fixed).tolist()
    wholly = [FixAtoms(mask=fixed)] if fixed.any() else []
    return wholly + [FixCartesian(atom, ~movable[atom]) for atom in partly]


def to_pymatgen(structure: Structure) -> Any:
    from pymatgen import core

    def named(element: str) -> Any:
        if element in NUMBERS:
            return core.Element(element)
        # pymatgen refuses a dummy whose name starts as an element's does.
        return core.DummySpecies(element if element[0] == "X" else f"X{element}", None)

    mixes = [{named(name): share for name, share in s.occupancies} for s in structure.species]
    types = structure.types.tolist()
    per_site = {"magmom": structure.moments, "selective_dynamics": movable_flags(structure)}
    details = {
        "site_properties": {k: v.tolist() for k, v in per_site.items() if v is not None},
        "labels": list(structure.labels or (structure.species[kind].name for kind in types)),
        "properties": dict(structure.info),
    }
    sites = [mixes[kind] for kind in types]
    if not any(structure.periodic):
        return core.Molecule(sites, structure.positions @ structure.lattice, **details)
    lattice = core.Lattice(structure.lattice, structure.periodic)
    return core.Structure(lattice, sites, np.array(structure.positions), **details)

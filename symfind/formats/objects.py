"""Structures from the objects of ASE, pymatgen and spglib, without importing any of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from symfind.errors import StructureError
from symfind.formats.building import (
    NOT_PERIODIC,
    check_count,
    classified,
    from_cartesian,
    mixture,
    pure,
    with_species,
)
from symfind.formats.elements import SYMBOLS, symbol_of
from symfind.formats.info import scalars
from symfind.structure import Floats, Ints, Species, Structure

MOMENT_NAMES = ("magmoms", "magmom", "initial_magmoms", "magnetic_moments", "magnetic_moment")
"""Per-atom arrays that hold moments. A result comes before a starting guess."""


def to_structure(source: Any) -> Structure:
    """From `ase.Atoms`, a pymatgen structure or molecule, or `(lattice, positions, types)`."""
    if isinstance(source, Structure):
        return source
    if hasattr(source, "arrays") and hasattr(source, "pbc"):
        return from_atoms(source)
    if hasattr(source, "species_and_occu") and hasattr(source, "cart_coords"):
        return _from_pymatgen(source)
    if isinstance(source, tuple | list) and len(source) in (3, 4):
        return _from_arrays(*source)
    raise StructureError(
        f"a {type(source).__name__} is no structure; give an ase.Atoms, a pymatgen Structure "
        "or a tuple (lattice, positions, types)"
    )


def from_atoms(atoms: Any, **rest: Any) -> Structure:
    """Every `find_symmetry(atoms)` comes through here, so the usual case does little."""
    arrays, info, calculator = atoms.arrays, atoms.info, atoms.calc
    numbers = arrays["numbers"].tolist()
    if "occupancy" in info and isinstance(info["occupancy"], Mapping):
        sites = arrays.get("spacegroup_kinds", atoms.get_tags()).tolist()
        types, species = mixed_species(info["occupancy"], sites, list(map(_numbered, numbers)))
    else:
        types, distinct = classified(numbers)
        species = tuple(map(_numbered, distinct))
    results = getattr(calculator, "results", None)
    if results:  # ASE's readers move a frame's energy there
        info = info | results
    if info:
        rest.setdefault("info", scalars(info))
    moments = results.get("magmoms") if results else None
    if moments is None or len(moments) != len(numbers):
        named = arrays.keys() & MOMENT_NAMES
        moments = arrays[min(named, key=MOMENT_NAMES.index)] if named else None
    if moments is not None:
        rest["moments"] = as_moments(moments, len(numbers))
    cell, periodic = atoms.cell.array.copy(), atoms.pbc.tolist()
    return from_cartesian(cell, periodic, arrays["positions"], types, species, **rest)


@lru_cache(maxsize=256)
def _numbered(number: int) -> Species:
    return pure(SYMBOLS[number] if 0 <= number < len(SYMBOLS) else f"X{number}")


def mixed_species(
    occupancy: Mapping[Any, Any], sites: Sequence[Any], shown: Sequence[Species]
) -> tuple[Ints, tuple[Species, ...]]:
    """ASE shows one element on a mixed site, and keeps the shares of each kind of site apart.

    `sites` has each atom's key in `occupancy`, and `shown` the species that stands for it.
    """
    shares = {str(site): mix for site, mix in occupancy.items() if isinstance(mix, Mapping)}
    kinds, distinct = classified(list(zip(sites, shown, strict=True)))
    species = []
    for site, alone in distinct:
        mix, element = shares.get(str(site), {}), alone.occupancies[0][0]
        known = element in mix and all(isinstance(share, Real) for share in mix.values())
        label = None if alone.name == element else alone.name
        species.append(mixture(mix.items(), label) if known else alone)
    return with_species(kinds, species)


def _from_pymatgen(source: Any) -> Structure:
    mixes = [
        tuple((_pymatgen_symbol(kind), float(share)) for kind, share in site.species.items())
        for site in source
    ]
    kinds, distinct = classified(mixes)
    types, species = with_species(kinds, [mixture(mix) for mix in distinct])
    moments = site_moments([_pymatgen_moment(site) for site in source])
    info = scalars(getattr(source, "properties", None) or {})
    lattice = getattr(source, "lattice", None)
    if lattice is None or not any(lattice.pbc):
        cartesian = np.array(source.cart_coords, dtype=float).reshape(-1, 3)
        return Structure(np.eye(3), cartesian, types, species, NOT_PERIODIC, moments, info=info)
    a, b, c = map(bool, lattice.pbc)
    positions = np.array(source.frac_coords, dtype=float).reshape(-1, 3)
    vectors = np.array(lattice.matrix)
    return Structure(vectors, positions, types, species, (a, b, c), moments, info=info)


def _pymatgen_symbol(kind: Any) -> str:
    # Deuterium's symbol is H there, and only its name is D.
    return "D" if getattr(kind, "name", None) == "D" else str(kind.symbol)


def _pymatgen_moment(site: Any) -> Any:
    moment = site.properties.get("magmom")
    if moment is not None:
        return getattr(moment, "global_moment", moment)
    spins = [(getattr(kind, "spin", None), share) for kind, share in site.species.items()]
    known = [spin * share for spin, share in spins if spin is not None]
    return sum(known) if known else None


def site_moments(values: Sequence[Any]) -> Floats | None:
    """From a number, a vector or None for each site. Beside vectors, a number lies along z."""
    if all(value is None for value in values):
        return None
    rows = [0.0 if value is None else value for value in values]
    if any(np.ndim(row) for row in rows):
        rows = [row if np.ndim(row) else (0.0, 0.0, row) for row in rows]
    return as_moments(rows, len(rows))


def as_moments(values: Any, atoms: int) -> Floats | None:
    if values is None:
        return None
    moments = _numbers(values, "moments")
    if moments.shape not in ((atoms,), (atoms, 1), (atoms, 3)):
        raise StructureError(
            f"the moments have shape {moments.shape}; give one number or three for each of "
            f"the {atoms} atoms"
        )
    return moments[:, 0] if moments.shape == (atoms, 1) else moments


def _numbers(values: Any, name: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise StructureError(f"the {name} are no array of numbers; correct them") from None


def _from_arrays(vectors: Any, points: Any, names: Any, moments: Any = None) -> Structure:
    lattice, positions = _numbers(vectors, "lattice vectors"), _numbers(points, "positions")
    if lattice.shape != (3, 3):
        raise StructureError(f"the lattice has shape {lattice.shape}; give three vectors as rows")
    if positions.ndim != 2 or positions.shape[1] != 3:
        raise StructureError(
            f"the positions have shape {positions.shape}; give a row of three for each atom"
        )
    check_count(len(positions))
    try:
        kinds, distinct = classified(names.tolist() if hasattr(names, "tolist") else list(names))
    except TypeError:
        raise StructureError("the types are no list of integers or names; correct them") from None
    if len(kinds) != len(positions) or isinstance(names, str):
        raise StructureError(
            f"the types do not match the {len(positions)} positions; give a list with one an atom"
        )
    types, species = with_species(kinds, _named_types(distinct))
    return Structure(lattice, positions, types, species, moments=as_moments(moments, len(types)))


def _named_types(names: list[Any]) -> list[Species]:
    if all(isinstance(name, str) and name for name in names):
        return [pure(symbol_of(name) or str(name), str(name)) for name in names]
    if not all(isinstance(n, int | float | np.number) and float(n) % 1 == 0 for n in names):
        raise StructureError("the types must be all integers or all names; correct them")
    numbers = [int(name) for name in names]
    # 1, 2, 3 count the species, where 8, 14 are atomic numbers.
    if not 0 < min(numbers) <= max(numbers) < len(SYMBOLS) or max(numbers) == len(numbers):
        return [pure(f"X{number}") for number in numbers]
    return [_numbered(number) for number in numbers]

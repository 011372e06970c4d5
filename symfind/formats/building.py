"""What every reader needs in order to make a structure."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from symfind.errors import LimitError
from symfind.formats.verbatim import Verbatim
from symfind.kernels.integers import numbered
from symfind.kernels.matrices import fractional_positions
from symfind.structure import MOST_ATOMS, Flags, Floats, Ints, Species, Structure, as_floats

Key = TypeVar("Key", bound=Hashable)
MOVABLE = "move_mask"
"""The per-atom array of selective-dynamics flags, by its name in extended XYZ."""
VELOCITIES = "vasp_velocities"
"""The per-atom array of a POSCAR's Cartesian velocities, in Å/fs."""
NOT_PERIODIC = (False, False, False)


@dataclass(frozen=True)
class Extras:
    """What a file holds beside the structure, kept so that `refine` can write it again."""

    title: str = ""
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)
    """One row an atom."""
    pairs: str = ""
    """The other `key=value` pairs of an extended XYZ comment line."""
    groups: Ints | None = None
    """For each atom of a POSCAR, the place of its label on the species line."""
    unread: tuple[str, ...] = field(default=(), kw_only=True)
    """Nouns for what else the file holds, which no writer gives back."""
    moments_name: str = "initial_magmoms"
    format: str | None = None
    """That of the file. `Frame.load` sets it."""
    original: Verbatim | None = None
    """The whole file, if `refine` can change its geometry and keep the rest."""


def extras_of(structure: Structure) -> Extras:
    return structure.extras or Extras()


def movable_flags(structure: Structure) -> Flags | None:
    """(n, 3), also where the file has one flag an atom."""
    flags = extras_of(structure).arrays.get(MOVABLE)
    if flags is None:
        return None
    return np.broadcast_to(flags.reshape(len(flags), -1).astype(bool), (len(flags), 3))


def check_count(atoms: int) -> None:
    if atoms > MOST_ATOMS:
        raise LimitError(
            f"{atoms:,} atoms are past the limit of {MOST_ATOMS:,}; check the count, or use a part"
        )


def classified(keys: Sequence[Key]) -> tuple[Ints, list[Key]]:
    """An index for each key, and the distinct keys in order of appearance."""
    return numbered(list(keys))


def with_species(kinds: Ints, species: Sequence[Species]) -> tuple[Ints, tuple[Species, ...]]:
    """Types and distinct species, from indices into a list that may repeat some."""
    places, distinct = classified(species)
    return places[kinds], tuple(distinct)


def with_labels(structure: Structure, labels: Sequence[str], by_label: bool) -> Structure:
    """With `by_label`, each label of a species becomes a species of its own."""
    structure = replace(structure, labels=tuple(labels))
    if not by_label:
        return structure
    types, distinct = classified(list(zip(labels, structure.types.tolist(), strict=True)))
    given = structure.species
    named = [
        Species(label or given[kind].name, given[kind].occupancies) for label, kind in distinct
    ]
    types, species = with_species(types, named)
    return replace(structure, types=types, species=species)


def with_kinds(structure: Structure, kinds: Sequence[str]) -> Structure:
    """With the file's own kind of each atom, if two kinds have become one species."""
    merged = len(set(zip(kinds, structure.types.tolist(), strict=True))) > len(structure.species)
    return replace(structure, kinds=tuple(kinds)) if merged else structure


@lru_cache(maxsize=1024)
def pure(element: str, name: str | None = None) -> Species:
    return Species.pure(element, name)


def mixture(shares: Iterable[tuple[str, float]], name: str | None = None) -> Species:
    """The species of a site that elements share, or fill in part."""
    totals: dict[str, float] = {}
    for element, share in shares:
        totals[element] = totals.get(element, 0.0) + share
    occupancies = tuple((element, round(totals[element], 10)) for element in sorted(totals))
    if len(occupancies) == 1 and occupancies[0][1] == 1:
        return pure(occupancies[0][0], name)
    parts = (f"{e if e.isalpha() else f'({e})'}{share:g}" for e, share in occupancies)
    return Species(name or "".join(parts), occupancies)


def from_spherical(table: Floats) -> Floats:
    """(n, 3) Cartesian vectors, from rows of size, polar angle and azimuth in degrees."""
    polar, azimuth = np.radians(table[:, 1:].T)
    directions = np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)
    return table[:, :1] * np.column_stack(directions)


def fractional(lattice: Floats, cartesian: Floats) -> Floats:
    """A flat cell has no fractional positions. The analysis refuses it, so any will do."""
    positions = fractional_positions(as_floats(lattice), as_floats(cartesian))
    return cartesian.copy() if positions is None else positions


def from_cartesian(
    cell: Floats,
    periodic: Sequence[bool],
    cartesian: Floats,
    types: Ints,
    species: tuple[Species, ...],
    **rest: Any,
) -> Structure:
    """An axis without a vector is not periodic, whatever its flag says."""
    if all(periodic):
        positions = fractional_positions(as_floats(cell), as_floats(cartesian))
        if positions is not None:
            return Structure(cell, positions, types, species, **rest)
    given = [any(row) for row in cell.tolist()]
    a, b, c = (bool(flag) and has for flag, has in zip(periodic, given, strict=True))
    if not (a or b or c):
        return Structure(np.eye(3), cartesian.copy(), types, species, NOT_PERIODIC, **rest)
    lattice = cell if all(given) else _completed(cell, np.array(given), cartesian)
    return Structure(lattice, fractional(lattice, cartesian), types, species, (a, b, c), **rest)


def _completed(cell: Floats, given: np.ndarray, cartesian: Floats) -> Floats:
    """With a normal for each missing vector, long enough to leave a wide vacuum."""
    if not np.isfinite(cell).all() or not np.isfinite(cartesian).all() or not len(cartesian):
        return cell
    lattice = cell.copy()
    normals = np.linalg.svd(cell[given])[2][given.sum() :]
    lattice[~given] = normals * (np.ptp(cartesian @ normals.T, axis=0)[:, None] * 2 + 20)
    if np.linalg.det(lattice) < 0:
        lattice[given.argmin()] *= -1
    return lattice + 0.0

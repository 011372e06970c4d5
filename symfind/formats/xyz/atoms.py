"""From the columns of an XYZ frame to species: dummies, labels and occupancies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import classified, mixture, pure, with_species
from symfind.formats.elements import NUMBERS, LabelReader, symbol_of
from symfind.formats.kinds import is_marker
from symfind.formats.objects import mixed_species
from symfind.formats.words import is_count, listed
from symfind.formats.xyz.table import Table
from symfind.structure import Ints, Species

LABELS = "label"
SHARES = "occupancy"
"""A column, or a key whose value has the shares of each kind of site."""
_SITE_KINDS = ("spacegroup_kinds", "tags")
_GHOST = re.compile(r"(?i)da\d*|0|@.*|.*-bq\d*|.*:")
"""The further ways in which Gaussian, ORCA and Psi4 mark a dummy or a ghost."""


def without_markers(table: Table, warnings: list[str]) -> Table:
    """Points that are no atoms are left out, unless the frame has nothing else."""
    words = set(table.names) - NUMBERS.keys()
    if not words:
        return table
    markers = {word for word in words if is_marker(word) or _GHOST.fullmatch(word)}
    if not markers or len(markers) == len(set(table.names)):
        return table
    # ASE knows only elements and X, so a species of another name is an X with a label.
    labels = table.arrays[LABELS].tolist() if LABELS in table.arrays else table.names
    pairs = zip(table.names, labels, strict=True)
    kept = [name not in markers or (name == "X" and label != "X") for name, label in pairs]
    if all(kept):
        return table
    dropped = dict.fromkeys(name for name, keep in zip(table.names, kept, strict=True) if not keep)
    warnings.append(f"dummy and ghost atoms were left out: {listed(list(dropped))}")
    return _rows(table, np.flatnonzero(kept))


def _rows(table: Table, chosen: Ints) -> Table:
    arrays = {name: array[chosen] for name, array in table.arrays.items()}
    names = [table.names[row] for row in chosen.tolist()]
    return Table(names, table.cartesian[chosen], arrays, table.has_more)


def named_species(
    names: Sequence[str], labels: Sequence[str], by_label: bool
) -> tuple[Ints, tuple[Species, ...]]:
    if labels is names:
        types, distinct = classified(names)
        if NUMBERS.keys() >= set(distinct):  # the usual frame
            return types, tuple(map(pure, distinct))
    kinds, pairs = classified(list(zip(names, labels, strict=True)))
    return with_species(kinds, [_species(name, label, by_label) for name, label in pairs])


@lru_cache(maxsize=1024)
def _species(name: str, label: str, by_label: bool) -> Species:
    element = symbol_of(name) if name != "HO" else None
    element = element or LabelReader(()).element(name)
    element = element or (label if name == "X" else "X" + name if is_count(name) else name)
    return pure(element, label if by_label and not is_count(label) else None)


def with_site_shares(
    text: str, table: Table, types: Ints, species: Sequence[Species]
) -> tuple[Ints, tuple[Species, ...]]:
    """`text` is ASE's JSON table of mixed sites, by the kind of site that a column gives."""
    import json

    try:
        shares = json.loads(text)
    except (ValueError, RecursionError):
        shares = None
    if not isinstance(shares, dict):
        raise ReadError(f"the value of {SHARES} is no table of sites; correct or remove it")
    column = next((table.arrays[name] for name in _SITE_KINDS if name in table.arrays), None)
    sites = [0] * len(types) if column is None else list(map(str, column.tolist()))
    return mixed_species(shares, sites, [species[kind] for kind in types.tolist()])


def with_atom_shares(
    table: Table, types: Ints, species: Sequence[Species]
) -> tuple[Table, Ints, tuple[Species, ...]]:
    """By the column of occupancies. Partial atoms at one position are the parts of one site."""
    shares = table.arrays[SHARES]
    if shares.ndim != 1 or shares.dtype.kind not in "fi" or not (shares >= 0).all():
        raise ReadError(f"the column {SHARES} must hold one share an atom; correct it")
    if (shares == 1).all() or not shares.any():  # the PDB has zeros where nobody filled it in
        return table, types, tuple(species)
    sites: dict[object, list[int]] = {}
    for atom in np.flatnonzero(shares).tolist():
        place = tuple(table.cartesian[atom].tolist()) if shares[atom] < 1 else atom
        sites.setdefault(place, []).append(atom)
    mixes = [
        mixture((species[types[atom]].occupancies[0][0], float(shares[atom])) for atom in parts)
        for parts in sites.values()
    ]
    firsts = np.array([parts[0] for parts in sites.values()])
    return _rows(table, firsts), *with_species(np.arange(len(mixes)), mixes)

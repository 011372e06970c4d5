"""What the atom types of LAMMPS stand for, and its units of length."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from symfind.formats.elements import NUMBERS, SYMBOLS, symbol_of
from symfind.formats.kinds import NO_ATOM, Shares, named_apart
from symfind.formats.listing import Listing
from symfind.formats.units import BOHR
from symfind.formats.words import is_count, listed

UNITS = {"si": 1e10, "cgs": 1e8, "micro": 1e4, "nano": 10.0, "electron": BOHR}
"""In Å. Any other style has lengths in Å, or has no scale."""
_NO_ATOM = re.compile(r"(?i)shel|drude|^dp?_")
_MASS_SLACK = 0.06
"""u. Tables differ, and a mass may be rounded to a tenth."""
_HEAVIEST = 99
"""Of the elements that a mass may name. Past it, several have the same."""


def with_elements(
    listing: Listing, names: Mapping[str, str], masses: Mapping[str, float]
) -> Listing:
    """From a listing whose kinds are the types. A type without a name or a known mass is X1, X2…"""
    types = list(dict.fromkeys(atom.kind for atom in listing.atoms))
    given = {kind: names.get(kind, "" if is_count(kind) else kind) for kind in types}
    weighed = _elements_by_mass({kind: masses.get(kind) for kind in types})
    named = {kind: _element_named(name, weighed[kind]) for kind, name in given.items()}
    found = {kind: named[kind] or weighed[kind] for kind in types}
    kinds = named_apart({kind: given[kind] or found[kind] or f"X{kind}" for kind in types})
    elements: dict[str, str | Shares] = {
        name: NO_ATOM if _NO_ATOM.search(name) else found[kind] or name
        for kind, name in kinds.items()
    }
    counts = Counter(elements.values())
    apart = [kind for kind in types if not named[kind] and counts[found[kind] or ""] > 1]
    note = (
        f"types with one element's mass were kept apart ({listed(apart)}), which may lower the "
        "symmetry; name the element in the file to have them alike"
    )
    return replace(
        listing,
        atoms=[atom._replace(kind=kinds[atom.kind]) for atom in listing.atoms],
        elements=elements,
        distinct_kinds=frozenset(kinds[kind] for kind in apart),
        warnings=(note,) if apart else (),
    )


def _element_named(name: str, weighed: str | None) -> str | None:
    """A force field's `CA` or `OS` is a carbon or an oxygen, as its mass shows."""
    if weighed and name.lower().startswith(weighed.lower()):
        return weighed
    return name if name in NUMBERS else None if weighed or is_count(name) else symbol_of(name)


def _elements_by_mass(masses: Mapping[str, float | None]) -> dict[str, str | None]:
    """Whole masses are placeholders if all are 1 or alike, or if one is no element's."""
    found = {kind: _element_of(mass) if mass else None for kind, mass in masses.items()}
    distinct = set(masses.values())
    if all(mass and mass % 1 == 0 for mass in distinct):
        shared = len(distinct) == 1 < len(masses)
        if distinct == {1} or shared or None in found.values():
            return dict.fromkeys(masses)
    return found


def _element_of(mass: float) -> str | None:
    from ase.data import atomic_masses

    gaps = np.abs(atomic_masses[1 : _HEAVIEST + 1] - mass)
    rounded = mass % 1 == 0 and (gaps < 0.5).sum() == 1  # 28 for silicon
    return SYMBOLS[1 + gaps.argmin()] if rounded or gaps.min() < _MASS_SLACK else None

"""What the atom types of LAMMPS stand for, and its units of length."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from symfind.formats.elements import NUMBERS, SYMBOLS, LabelReader
from symfind.formats.kinds import NO_ATOM, Shares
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
    # A mass of 1, or the same whole number for all, is a placeholder.
    values = {masses.get(kind) for kind in types}
    placeholder = len(values) == 1 and (
        values == {1.0} or (len(types) > 1 and all(m and m % 1 == 0 for m in values))
    )
    by_mass = {} if placeholder else {kind: _element_of(mass) for kind, mass in masses.items()}
    reader, kinds, inferred = LabelReader(names.values()), {}, {}
    elements: dict[str, str | Shares] = {}
    for kind in types:
        name, weighed = names.get(kind, "" if is_count(kind) else kind), by_mass.get(kind)
        # A force field's `CA` or `OS` is a carbon or an oxygen, as its mass shows.
        named = weighed if weighed and name.lower().startswith(weighed.lower()) else None
        element = named or (name if name in NUMBERS else None if weighed else reader.element(name))
        if _NO_ATOM.search(name):
            kinds[kind], elements[name] = name, NO_ATOM
        elif element:
            kinds[kind] = name if elements.get(name, element) == element else f"{name}_{kind}"
            elements[kinds[kind]] = element
        elif weighed:
            inferred[kind] = weighed
        else:
            kinds[kind] = name or f"X{kind}"
            elements[kinds[kind]] = kinds[kind]
    counts = Counter([*inferred.values(), *elements.values()])
    apart = [kind for kind, element in inferred.items() if counts[element] > 1]
    for kind, element in inferred.items():
        kinds[kind] = f"{element}{kind}" if kind in apart else element
        elements[kinds[kind]] = element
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


def _element_of(mass: float) -> str | None:
    from ase.data import atomic_masses

    gaps = np.abs(atomic_masses[1 : _HEAVIEST + 1] - mass)
    return SYMBOLS[1 + gaps.argmin()] if gaps.min() < _MASS_SLACK else None

"""Signs that a file does not hold what it seems to. Each gives a warning, or None."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from symfind.formats.elements import NUMBERS
from symfind.formats.options import volume_of
from symfind.structure import Floats, Species, Structure

_DECIMALS = re.compile(r"\.(\d*)")
_LAST_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(?:\.(\d*))?\Z")
_MISSING_DIGITS = 3
"""A last number that lacks this many of the decimals of its neighbours was cut."""
_LONGEST_LINE = 400
_VOLUME_SLACK = 0.005
"""A printed volume is rounded, and so are the vectors beside it."""
_SMALL_EDGE = 2.0
_GRAMS_PER_CM3 = 1.66054
"""Of one u in each Å³."""
_DENSEST = 45
"""g/cm³, twice the density of osmium."""
_ALWAYS_ENOUGH = 12
"""Å³ an atom. With this much room, even the heaviest element is not too dense."""
_MOST_ROOM = 1e6
"""Å³ an atom: more than a lone atom has in a box of 100 Å."""


def cut_off(text: str) -> str | None:
    """For a text that stops, with no line end, in a number far shorter than those before it.

    `text` may be only the end of a file.
    """
    line = text[-_LONGEST_LINE:].rpartition("\n")[2]
    last = _LAST_NUMBER.search(line)
    if last is None:
        return None
    before = [len(digits) for digits in _DECIMALS.findall(line[: last.start()])][-2:]
    if len(before) < 2 or before[0] != before[1]:
        return None
    earlier = text[-2 * _LONGEST_LINE :].split("\n")[-2:-1]
    # A whole number may be a column of its own, such as a type; the line above tells.
    words, above = line.split(), "".join(earlier).split()
    if last[1] is None and not (len(above) >= len(words) and "." in above[len(words) - 1]):
        return None
    # A writer that drops trailing zeros has short numbers in the line above too.
    column = _DECIMALS.findall("".join(above[len(words) - 1 : len(words)]))
    if len(last[1] or "") + _MISSING_DIGITS > min([before[0], *map(len, column)]):
        return None
    return f"the file seems cut off in its last number, {last[0]}; check that it is whole"


def volume_differs(structure: Structure, printed: float | None) -> str | None:
    if printed is None or not all(structure.periodic):
        return None
    volume = volume_of(structure.lattice.tolist())
    if not abs(volume - printed) > _VOLUME_SLACK * volume:
        return None
    return f"the cell has {volume:.5g} Å³, but the file prints {printed:.5g}; check the cell"


def count_differs(structure: Structure, printed: int | None) -> str | None:
    if printed in (None, len(structure)):
        return None
    return f"the cell holds {len(structure)} atoms, but the file says {printed}; check them"


def absurd_density(structure: Structure) -> str | None:
    """For a crystal that no matter could be: most often its unit of length is mistaken."""
    if not all(structure.periodic) or not len(structure):
        return None
    room = volume_of(structure.lattice.tolist()) / len(structure)
    if _ALWAYS_ENOUGH < room < _MOST_ROOM or not room > 0:
        return None
    remedy = "check the unit of length"
    if room >= _MOST_ROOM:
        return f"each atom has {room:.3g} Å³ to itself; {remedy}"
    masses = [_mass(species) for species in structure.species]
    total = sum(map(masses.__getitem__, structure.types.tolist()))
    density = _GRAMS_PER_CM3 * total / (room * len(structure))
    if density > _DENSEST:
        return f"the density is about {density:.2g} g/cm³, far above that of any solid; {remedy}"
    return None


def looks_fractional(cartesian: Floats, lattice: Floats) -> str | None:
    """For several atoms that huddle within 1 Å of the origin of a far larger cell."""
    huddled = len(cartesian) > 1 and np.abs(cartesian).max() <= 1
    if not huddled or np.linalg.norm(lattice, axis=1).min() <= _SMALL_EDGE:
        return None
    return "all atoms lie within 1 Å of the origin; convert the positions if they are fractional"


@lru_cache(maxsize=1024)
def _mass(species: Species) -> float:
    """In u, to a tenth, by the valley of stable nuclei. An unnamed species counts as hydrogen."""
    numbers = ((NUMBERS.get(element, 1), share) for element, share in species.occupancies)
    return sum(share * (1 if z == 1 else 2 * z + 0.0065 * z * z) for z, share in numbers)

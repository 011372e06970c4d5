"""What fills a cell, and whether that agrees with the formula that the file declares."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from symfind.formats.building import pure
from symfind.formats.declared.operations import CellOperations
from symfind.formats.declared.orbits import expand, shared_places
from symfind.formats.declared.sites import Site
from symfind.formats.elements import NUMBERS
from symfind.lazy import lazy
from symfind.search.validation import closest_distance
from symfind.structure import Floats, Ints, Structure

OVERFULL = 1.02
"""Occupancies that are rounded may sum to a little more than 1."""
_FORMULA_PART = re.compile(r"([A-Z][a-z]?|[()\[\]])(\d+\.?\d*|\.\d+)?")
_HYDROGEN = ("H", "D")
_BOND = 2.5


class Contents:
    """The listed sites under some operations. Sites in one place are the parts of one."""

    def __init__(self, lattice: Floats, sites: Sequence[Site], group: CellOperations) -> None:
        self.sites, self.group = sites, group
        self.orbits = expand(lattice, sites, group)
        leaders, self.meeting_atoms = shared_places(lattice, self.orbits)
        self.parts: dict[int, list[int]] = defaultdict(list)
        """For the first site of each place, the sites that share it, without repeats."""
        for place, leader in enumerate(leaders.tolist()):
            if not self._repeats(sites[place], [sites[part] for part in self.parts[leader]]):
                self.parts[leader].append(place)
        self.atoms = np.flatnonzero((leaders == np.arange(len(sites)))[self.orbits.sites])

    @property
    def owners(self) -> Ints:
        """For each atom, the site that it is an image of."""
        return self.orbits.sites[self.atoms]

    @staticmethod
    def _repeats(site: Site, earlier: list[Site]) -> bool:
        """Fe2+ and Fe3+ may share a place. The same iron listed again does not count twice."""
        alike = [other for other in earlier if other.element == site.element]
        equal = [other for other in alike if other.occupancy == site.occupancy]
        if any(other.label == site.label or other.position != site.position for other in equal):
            return any(other.type_symbol == site.type_symbol for other in equal)
        crowd = earlier if equal else alike
        return bool(alike) and site.occupancy + sum(o.occupancy for o in crowd) > OVERFULL

    @lazy
    def composition(self) -> Counter[str]:
        amounts: Counter[str] = Counter()
        counts = self.orbits.multiplicities.tolist()
        for leader, parts in self.parts.items():
            for site in (self.sites[part] for part in parts):
                amounts.update({site.element: site.occupancy * counts[leader]})
        return amounts

    def clearance(self, lattice: Floats) -> float:
        """The shortest distance in Å between two atoms that are both mostly there, up to a bond."""
        if self.orbits.crowded:
            return 0.0
        shares = np.array([site.occupancy for site in self.sites])[self.owners]
        positions = self.orbits.positions[self.atoms[shares > 0.5]]
        if not len(positions):
            return _BOND
        types = np.zeros(len(positions), dtype=np.int64)
        return closest_distance(Structure(lattice, positions, types, (pure("X"),)), _BOND)

    @property
    def multiplicities_agree(self) -> bool:
        """With those in the file, of which there must be some."""
        pairs = zip(self.sites, self.orbits.multiplicities.tolist(), strict=True)
        stated = [site.multiplicity == count for site, count in pairs if site.multiplicity]
        return bool(stated) and all(stated)


@dataclass(frozen=True)
class Formula:
    text: str
    amounts: Mapping[str, float]
    """Empty if there is no formula, or none that is understood."""
    units: float | None
    """Z, the formula units in the cell."""

    @classmethod
    def of(cls, text: str | None = None, units: float | None = None) -> Formula:
        text = text or ""
        return cls(text, parse_formula(text), units if units and 0 < units < 1e9 else None)

    @property
    def comparable(self) -> bool:
        return bool(_heavy(self.amounts))

    def in_ratio_with(self, composition: Mapping[str, float]) -> bool:
        """Hydrogen does not count, as its sites are often left out."""
        wanted, found = (sum(_heavy(amounts).values()) for amounts in (self.amounts, composition))
        return wanted > 0 and self._matches(composition, found / wanted)

    def fills_cell_with(self, composition: Mapping[str, float]) -> bool:
        """pymatgen writes the content of the whole cell as the formula, whatever Z is."""
        if self.units is None:
            return False
        whole_cell = all(amount % self.units == 0 for amount in self.amounts.values())
        return any(self._matches(composition, z) for z in [self.units] + [1] * whole_cell)

    def _matches(self, composition: Mapping[str, float], units: float) -> bool:
        wanted, found = _heavy(self.amounts), _heavy(composition)
        # Formulas are rounded, and leave out traces.
        slack = 0.01 * sum(found.values())
        pairs = [(units * wanted.get(name, 0), found.get(name, 0)) for name in wanted | found]
        return bool(wanted) and all(abs(a - b) <= slack + 0.05 * max(a, b) for a, b in pairs)


def _heavy(amounts: Mapping[str, float]) -> dict[str, float]:
    return {name: amount for name, amount in amounts.items() if name not in _HYDROGEN}


def parse_formula(text: str) -> dict[str, float]:
    """Of `Ca Mg C2 O6`, `CaMg(CO3)2` and the like. Empty for anything else."""
    words = [word.capitalize() if _is_shouted(word) else word for word in text[:1000].split()]
    if any(_FORMULA_PART.sub("", word) for word in words):
        return {}
    stack: list[Counter[str]] = [Counter()]
    for name, size in _FORMULA_PART.findall(" ".join(words)):
        if name in "([":
            stack.append(Counter())
        elif name in NUMBERS or (name in ")]" and len(stack) > 1):
            part = {name: 1} if name in NUMBERS else stack.pop()
            stack[-1].update({element: n * float(size or 1) for element, n in part.items()})
        else:
            return {}
    return dict(stack[0]) if len(stack) == 1 and sum(stack[0].values()) < 1e9 else {}


def _is_shouted(word: str) -> bool:
    """`FE2` or `fe2`, but not `CO3`, which may be carbon and oxygen."""
    letters = word.rstrip("0123456789.")
    return letters.capitalize() in NUMBERS and not all(letter in NUMBERS for letter in letters)

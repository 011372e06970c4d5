"""Which group holds over which range of tolerance.

One search at the top of the range gives every misfit. The group there holds down to its own
misfit; just below that the next one takes over, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from symfind.analyses.obstacles import lattice_strain, obstacle_to
from symfind.errors import OptionError
from symfind.lazy import lazy
from symfind.options import LOWEST, Options
from symfind.pipeline import Finder, finder_for
from symfind.results.fields import ADDED_FIELDS
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.symmetry import Symmetry
from symfind.search.tolerance import ROUNDING, Effort, least_tolerance
from symfind.search.validation import check_numbers, closest_distance
from symfind.structure import Structure

_GLANCE_STEPS = 1_500_000
_COARSE_STEP = 0.05
_COARSE = f"the cell is so large that some ends of ranges are known only within {_COARSE_STEP:.0%}"


@dataclass(frozen=True, eq=False)
class Range:
    start: float
    end: float
    symmetry: Symmetry
    above: Symmetry | None
    """The group of the next range."""
    exact: bool
    """Whether `start` is the group's misfit, and not just a little above it."""

    @property
    def primitive_atoms(self) -> int | None:
        if isinstance(self.symmetry, PeriodicSymmetry):
            return len(self.symmetry.group.folding.primitive)
        return None

    @property
    def max_displacement(self) -> float:
        return self.symmetry.max_displacement

    @lazy
    def strain(self) -> float:
        return lattice_strain(self.symmetry)

    @lazy
    def held_back_by(self) -> str | None:
        """What keeps the next range's group from holding here."""
        return obstacle_to(self.above) if self.above else None

    def record(self) -> dict[str, Any]:
        names = ("number", "symbol", *ADDED_FIELDS[self.symmetry.kind], "schoenflies", "order")
        return {
            "from": self.start,
            "to": self.end,
            **self.symmetry.record(names),
            "primitive_atoms": self.primitive_atoms,
            "max_displacement": self.max_displacement,
            "strain": self.strain,
            "held_back_by": self.held_back_by,
        }


@dataclass(frozen=True, eq=False)
class Scan:
    ranges: tuple[Range, ...]
    """Rising, without gaps."""
    warnings: tuple[str, ...]

    @lazy
    def noise(self) -> float:
        return rounding_noise(self.ranges[0].symmetry.structure)

    @property
    def widest(self) -> int:
        """The index of the range with the largest ratio of its ends, counted from the noise."""
        ratios = [step.end / max(step.start, self.noise) for step in self.ranges]
        return max(range(len(ratios)), key=lambda index: (ratios[index], index))

    def record(self) -> dict[str, Any]:
        head = ("schema", "file", "index", "kind", "formula", "atoms")
        return {
            **self.ranges[0].symmetry.record(head),
            "noise": self.noise,
            "widest": self.widest,
            "ranges": [step.record() for step in self.ranges],
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The range over which one answer holds."""

    start: float
    end: float
    higher: Range | None
    """The widest of the ranges above. If None, `end` is as far as was looked."""
    explored: bool = True
    """False if that takes more than a glance. Then the ends are only what the search showed."""


def scan(structure: Structure, options: Options, maximum: float = 0.5) -> Scan:
    if not LOWEST < maximum < math.inf:
        raise OptionError(f"a scan starts at {LOWEST:g} Å; give a larger maximum, such as 0.5")
    check_numbers(structure)
    # Past half of their distance, two atoms could be moved onto one point.
    limit = max(min(maximum, closest_distance(structure, 2 * maximum) / 2), 2 * LOWEST)
    ranges = _whole(_falling(_finder(structure, options, limit), LOWEST))
    coarse = not all(step.exact for step in ranges[1:])
    return Scan(ranges, ranges[0].symmetry.warnings + (_COARSE,) * coarse)


def neighbourhood(symmetry: Symmetry) -> Neighbourhood:
    """Looks up to 0.1 Å, or three tolerances."""
    structure, tolerance = symmetry.structure, symmetry.tolerance
    reach = max(0.1, 3 * tolerance)
    reach = max(min(reach, closest_distance(structure, 2 * reach) / 2), tolerance)
    finder = _finder(structure, symmetry.options, reach, Effort(0, _GLANCE_STEPS))
    above: list[Range] = []
    for step in _falling(finder, 0.0):
        if finder.effort.cut_short:
            break
        if step.start <= tolerance:
            others = [higher for higher in _whole(above) if higher.end != step.end]
            widest = max(others, key=lambda higher: higher.end / higher.start, default=None)
            return Neighbourhood(step.start, step.end, widest)
        above.append(step)
    start = min(least_tolerance(symmetry.misfit), tolerance)
    return Neighbourhood(start, tolerance, None, explored=False)


def _finder(
    structure: Structure, options: Options, limit: float, effort: Effort | None = None
) -> Finder:
    # A setting belongs to one group, and a scan meets many.
    options = replace(options, tolerance=limit, hall_number=None, setting=None, canonical=False)
    return finder_for(structure, options, effort)


def _falling(finder: Finder, lowest: float) -> Iterator[Range]:
    """From the top down. A range is given again, and wider, if it turns out to go on."""
    distance = finder.options.tolerance
    last = None
    while True:
        symmetry = finder.symmetry(distance)
        start = min(least_tolerance(symmetry.misfit), distance)
        exact = start < distance * (1 - 1e-9)
        start = lowest if start <= max(lowest, 3 * ROUNDING) else start
        if last is None:
            last = Range(start, distance, symmetry, None, exact)
        elif _size(symmetry) == _size(last.symmetry) and (not last.exact or not exact):
            last = Range(start, last.end, symmetry, last.above, exact)
        else:
            last = Range(start, last.start, symmetry, last.symmetry, exact)
        yield last
        if start == lowest:
            return
        # In a very large cell, all that is known may be that the group holds at this distance.
        distance = start - 2 * ROUNDING if exact else start * (1 - _COARSE_STEP)


def _size(symmetry: Symmetry) -> tuple[str, int]:
    order = symmetry.group.order if isinstance(symmetry, PeriodicSymmetry) else 0
    return symmetry.group_name, order


def _whole(steps: Iterable[Range]) -> tuple[Range, ...]:
    """Rising, each range as it was given last."""
    return tuple({step.end: step for step in steps}.values())[::-1]


def rounding_noise(structure: Structure) -> float:
    """The misfit in Å that the digits of the coordinates explain; 0 if they are exact or many.

    A short number such as 0.52 counts as three digits.
    """
    lengths = np.linalg.norm(structure.lattice, axis=1)
    fractions = structure.positions[np.abs(structure.positions * 24 % 1 - 0.5) < 0.5 - 1e-9]
    if not len(fractions):
        return 0.0
    # The operations in a CIF add thirds to rounded numbers.
    for digits in range(3, 9):
        for values, unit in (
            (3 * fractions, float(np.linalg.norm(lengths))),
            (structure.positions @ structure.lattice, math.sqrt(3)),
        ):
            scaled = values * 10.0**digits
            if np.abs(scaled - np.rint(scaled)).max() < 1e-5:
                return unit * 10.0**-digits
    return 0.0

"""Telling noise from distortion: which rung of the ladder a careful person would take.

A distortion is what some subgroup explains: the structure's distance from the group all but
vanishes in the subgroup. Noise is what none does beyond its share of the free parameters. That is
Hamilton's test (Acta Cryst. 18, 502, 1965), made for the atoms and for the lattice.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from symfind.lattice.normal_forms import inverse
from symfind.lazy import value
from symfind.search.group import FoundGroup
from symfind.structure import Structure

ALWAYS_NOISE = 1e-3
"""Å. No relaxation or refinement is surer than this, so a smaller misfit means nothing."""
MARGIN = 1.25
"""A tolerance this many times a misfit mostly holds for the next frame of the same run, too."""
_STRAINED_LENGTH = 4.0
"""Å. A strain counts as the change that it makes to this edge, whatever a rung's primitive cell."""
_RESOLUTION = 1e-5
"""Å. The least scatter that a coordinate is taken to have, even an exact one."""
_SIGNIFICANCE = 3e-3
"""The chance of taking noise for a distortion. A rung is the best of all subgroups, so this is
shared among them; and pairs of operations generate most, so they are about the order squared."""
_RELAXATION_NOISE = 0.008
"""Å. The largest scatter of a coordinate that is taken for noise without evidence."""
_THERMAL_NOISE = 0.15
"""Å. The same with ample evidence: that of a hot crystal."""
_AMPLE_IMAGES, _FEW_CONSTRAINTS = 8, 12
"""Evidence needs so many operations, and more fixed coordinates than one perovskite cell has."""
_FILE_DIGITS = range(3, 9)
"""The decimals that a file may be rounded to. A short number such as 0.52 counts as three."""
_THIRDS_AND_EIGHTHS = 24


@value
class Scatter:
    """How far some numbers lie from the values that a group allows."""

    squares: float
    """The sum of the squared distances, in Å²."""
    constraints: int
    """How many of the numbers the group fixes."""

    @property
    def variance(self) -> float:
        return max(self.squares / self.constraints, _RESOLUTION**2) if self.constraints else 0.0


@value
class Departure:
    """A structure's distance from the ideal one of a group."""

    atoms: Scatter
    lattice: Scatter
    images: int
    """The number of operations, which is how many atoms fix each general ideal place."""


@value
class Judged:
    """What the choice needs to know of a rung."""

    start: float
    wide: bool
    """Whether its group still holds at `MARGIN` times the start."""
    departure: Departure


def departure_of(group: FoundGroup, repeats: int) -> Departure:
    """`repeats` counts the exact copies of a smaller cell, which are no further evidence."""
    matrices, cell = group.rotations.matrices, group.folding.primitive
    traces = np.trace(matrices, axis1=1, axis2=2)
    # The number of free parameters is a mean character; a shift of all atoms is none.
    fixed_atoms = (group.permutations == np.arange(len(cell))).sum(axis=1)
    free = round(float(np.mean(traces * (fixed_atoms - 1))))
    coordinates = 3 * (len(group.folding.cell) // repeats - 1)
    atoms = Scatter(float((group.displacements**2).sum()) / repeats, max(coordinates - free, 0))

    axes = 2 if cell.layer else 3
    turns = matrices[:, :axes, :axes]
    characters = np.trace(turns, axis1=1, axis2=2) ** 2 + np.trace(turns @ turns, axis1=1, axis2=2)
    constraints = axes * (axes + 1) // 2 - round(float(characters.mean()) / 2)
    change = inverse(cell.lattice) @ group.ideal.symmetrized_lattice()
    strains = np.linalg.svd(change, compute_uv=False) - 1
    lattice = Scatter(float(((_STRAINED_LENGTH * strains) ** 2).sum()), constraints)
    return Departure(atoms, lattice, group.size // repeats)


def chosen_rung(rungs: Sequence[Judged], noise: float) -> int:
    """The highest of rising rungs whose departure is noise. `noise` is that of the digits."""
    place = len(rungs) - 1
    while place and rungs[place].start > max(ALWAYS_NOISE, noise):
        if not _may_be_noise(rungs[place]):
            place -= 1
            continue
        chances = [_chance(lower.departure, rungs[place].departure) for lower in rungs[:place]]
        if min(chances) >= _SIGNIFICANCE / rungs[place].departure.images ** 2:
            break
        # The rungs above the best explanation only share the distortion out among more atoms.
        place = max(range(place), key=lambda lower: (-chances[lower], lower))
    return place


def _may_be_noise(rung: Judged) -> bool:
    """Whether noise can be that large. A narrow rung is an accident of noise, and no answer."""
    atoms, lattice = rung.departure.atoms, rung.departure.lattice
    ceiling = _THERMAL_NOISE if rung.departure.images >= _AMPLE_IMAGES else 2 * _RELAXATION_NOISE
    most = min(ceiling, _RELAXATION_NOISE * max(1, atoms.constraints / _FEW_CONSTRAINTS) ** 2)
    small = lattice.variance <= max(_RELAXATION_NOISE**2, atoms.variance)
    return rung.wide and small and atoms.variance <= most**2


def _chance(subgroup: Departure, group: Departure) -> float:
    """That noise alone would put so much into the parameters that a subgroup frees."""
    from scipy.special import fdtrc

    chance = 1.0
    for lower, higher in ((subgroup.atoms, group.atoms), (subgroup.lattice, group.lattice)):
        freed, gain = higher.constraints - lower.constraints, higher.squares - lower.squares
        if freed > 0 and lower.constraints and gain > (ALWAYS_NOISE / 2) ** 2:
            chance = min(chance, fdtrc(freed, lower.constraints, gain / freed / lower.variance))
    return chance


def tolerance_within(start: float, end: float, noise: float, usual: float) -> float:
    """A round number in a range: its middle above the noise, but not needlessly past `usual`."""
    low = max(start, min(max(ALWAYS_NOISE, noise), end / 2))
    aim = min(math.sqrt(low * end), max(usual, MARGIN * low))
    rounded = (float(f"{aim:.{figures}g}") for figures in range(1, 12))
    return next((tolerance for tolerance in rounded if low < tolerance < end), start)


def rounding_noise(structure: Structure) -> float:
    """The misfit in Å that the digits of the coordinates explain; 0 if they are exact or many."""
    lengths = np.linalg.norm(structure.lattice, axis=1)
    steps = structure.positions * _THIRDS_AND_EIGHTHS
    fractions = structure.positions[np.abs(steps - np.rint(steps)) > 1e-9]
    if not len(fractions):
        return 0.0
    for digits in _FILE_DIGITS:
        for values, unit in (
            (3 * fractions, float(np.linalg.norm(lengths))),  # a CIF's operations add thirds
            (structure.positions @ structure.lattice, math.sqrt(3)),
        ):
            scaled = values * 10.0**digits
            if np.abs(scaled - np.rint(scaled)).max() < 1e-5:
                return unit * 10.0**-digits
    return 0.0

"""The connected components of "the same", from as few comparisons as will do.

Structures are taken in the order of their size per atom. One that is the same as an earlier
*hub* joins that hub's star; any other becomes a hub. Two things keep many copies cheap. A star
that is already in a structure's class needs no comparison. And by the triangle inequality, what is
far enough from a hub is the same as none of its star.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from symfind.analyses.compare.contents import without_names
from symfind.analyses.compare.crystals import hosted, same_crystal
from symfind.analyses.compare.hosts import Host
from symfind.analyses.compare.limits import DISTORTION_WITHIN, LARGEST_STRAIN, Limits
from symfind.analyses.compare.matching import same_patterns
from symfind.analyses.compare.pairings import Verdict
from symfind.analyses.compare.patterns import Pattern, exact_placement
from symfind.analyses.unique.screening import (
    LEADING,
    Shape,
    least_size,
    neighbour_profile,
    profile_ranges,
    shapes_of,
)
from symfind.results.symmetry import Symmetry
from symfind.structure import Flags, Ints

_WORTH_A_BOUND = 4
"""Members of a star. One loose comparison with the hub costs about as much as theirs would."""


@dataclass(frozen=True, eq=False, slots=True)
class Entry:
    """What sorting needs of one structure. It is small, and a worker can make it."""

    pattern: Pattern
    profile: np.ndarray
    energy: float | None
    """Per atom."""


@dataclass(frozen=True)
class Classes:
    members: tuple[tuple[int, ...], ...]
    """Of each class, rising. The classes are in the order of their first members."""
    representatives: tuple[int, ...]
    """Of each class: the member of the lowest energy per atom, else the first."""
    undecided: tuple[tuple[int, int], ...]
    """Pairs in different classes that were too large to compare."""
    crowded: frozenset[int]
    """Structures that a pairing in a large common cell might yet join to another class."""


def entry_of(symmetry: Symmetry, limits: Limits) -> Entry:
    pattern = exact_placement(symmetry, limits.scale).pattern
    energy = symmetry.info.get("energy")
    per_atom = None
    if isinstance(energy, int | float) and not isinstance(energy, bool) and math.isfinite(energy):
        per_atom = energy / symmetry.atoms
    return Entry(pattern, neighbour_profile(pattern, limits.anonymous), per_atom)


def classify(
    entries: Sequence[Entry], limits: Limits, tick: Callable[[], object] = lambda: None
) -> Classes:
    """`tick` is called once for each structure, when it has been placed."""
    families: dict[Hashable, list[int]] = {}
    for index, entry in enumerate(entries):
        families.setdefault(_family(entry.pattern, limits), []).append(index)
    labels = list(range(len(entries)))
    undecided, crowded = [], set()
    for indices in families.values():
        if len(indices) == 1:
            tick()
            continue
        sorter = _Sorter([entries[index] for index in indices], limits)
        sorter.run(tick)
        for place, index in enumerate(indices):
            labels[index] = indices[sorter.root(place)]
        undecided += [(indices[i], indices[j]) for i, j in sorter.still_apart(sorter.undecided)]
        crowded |= {indices[i] for pair in sorter.still_apart(sorter.crowded) for i in pair}

    members: dict[int, list[int]] = {}
    for index, label in enumerate(labels):
        members.setdefault(label, []).append(index)
    energies = [math.inf if entry.energy is None else entry.energy for entry in entries]
    return Classes(
        tuple(map(tuple, members.values())),
        tuple(min(indices, key=energies.__getitem__) for indices in members.values()),
        tuple(sorted(undecided)),
        frozenset(crowded),
    )


def _family(pattern: Pattern, limits: Limits) -> Hashable:
    """What two structures must have in common to be compared at all."""
    composition = without_names(pattern.composition) if limits.anonymous else pattern.composition
    atoms = len(pattern) if pattern.kind == "molecule" else None
    return pattern.kind, composition, atoms, pattern.moments is None, pattern.collinear


@dataclass
class _Star:
    hub: int
    members: list[int] = field(default_factory=list)
    distance: float = 0.0
    """The most by which a member differs from the hub, as a length of the patterns."""
    strain: float = 0.0


class _Shelf:
    """The shapes of one count of atoms: for each star that has one, a range that covers all."""

    def __init__(self, room: int, invariants: int) -> None:
        self._ends = np.empty((room, 2, invariants), np.float32)
        self._leading = np.empty((2, LEADING, room), np.float32)
        """The first invariants again, each in one row, which is quick to run through."""
        self._stars = np.empty(room, np.int64)
        self._places: dict[int, int] = {}
        self._passed = 0
        """The ranges before this one end below every size that is still to come."""

    def cover(self, star: int, shape: Shape) -> None:
        if (place := self._places.get(star)) is None:
            place = self._places[star] = len(self._places)
            self._stars[place], self._ends[place] = star, (shape.low, shape.high)
        else:
            low, high = self._ends[place]
            low[:], high[:] = np.minimum(low, shape.low), np.maximum(high, shape.high)
            self._passed = min(self._passed, place)
        self._leading[:, :, place] = self._ends[place, :, :LEADING]

    def overlapping(self, shape: Shape) -> Ints:
        """The stars. Shapes must be asked for in the order of their sizes."""
        count = len(self._places)
        while self._passed < count and self._leading[1, 0, self._passed] < shape.low[0]:
            self._passed += 1
        lows, highs = self._leading[:, :, self._passed : count]
        ends = np.array([shape.low, shape.high], np.float32)
        low, high = ends[:, :LEADING, None]
        places = ((lows <= high) & (highs >= low)).all(axis=0).nonzero()[0] + self._passed
        return self._stars[places[_overlap(self._ends[places], ends)] if len(places) else places]


class _Sorter:
    """Sorts the structures of one family. They are known by their places in it."""

    def __init__(self, entries: list[Entry], limits: Limits) -> None:
        self._limits = limits
        smallest = min(entry.pattern.size for entry in entries)
        self._hosts = [hosted(entry.pattern, limits, smallest) for entry in entries]
        self._ranges = profile_ranges(self._hosts, [entry.profile for entry in entries], limits)
        self._parents = list(range(len(entries)))
        self._stars: list[_Star] = []
        self._star_ranges = np.empty_like(self._ranges)
        """For each star, the ranges that cover those of its hub and members."""
        invariants = len(shapes_of(self._hosts[0])[0].low)
        self._shelves: dict[int, _Shelf] = defaultdict(lambda: _Shelf(len(entries), invariants))
        self.undecided: list[tuple[int, int]] = []
        self.crowded: dict[tuple[int, int], None] = {}

    def run(self, tick: Callable[[], object]) -> None:
        sizes = [least_size(host) for host in self._hosts]
        for new in sorted(range(len(sizes)), key=sizes.__getitem__):
            shapes, home = shapes_of(self._hosts[new]), None
            for number in self._stars_overlapping(new, shapes):
                star = self._stars[number]
                if self.root(star.hub) != self.root(new) and self._joins(new, star, home is None):
                    home = number
            if home is None:
                home = len(self._stars)
                self._stars.append(_Star(new))
                self._star_ranges[home] = self._ranges[new]
            else:
                low, high = self._star_ranges[home]
                np.minimum(low, self._ranges[new, 0], out=low)
                np.maximum(high, self._ranges[new, 1], out=high)
            for shape in shapes:
                self._shelves[shape.atoms].cover(home, shape)
            tick()

    def root(self, place: int) -> int:
        """The structure that stands for its class."""
        parents = self._parents
        while parents[place] != place:
            parents[place] = parents[parents[place]]
            place = parents[place]
        return place

    def still_apart(self, pairs: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        return ((min(i, j), max(i, j)) for i, j in pairs if self.root(i) != self.root(j))

    def _stars_overlapping(self, new: int, shapes: list[Shape]) -> list[int]:
        stars = np.concatenate([self._shelves[shape.atoms].overlapping(shape) for shape in shapes])
        if not len(stars):
            return []
        return sorted(set(stars[_overlap(self._star_ranges[stars], self._ranges[new])].tolist()))

    def _joins(self, new: int, star: _Star, homeless: bool) -> bool:
        """Link a structure to the star's class if it belongs there. True if it became a member."""
        if pairing := self._compare(star.hub, new).pairing:
            if homeless:
                unit = math.sqrt(self._pattern(star.hub).size * self._pattern(new).size)
                star.members.append(new)
                star.distance = max(star.distance, pairing.max_displacement / unit)
                star.strain = max(star.strain, pairing.strain)
            return homeless
        if not star.members or (len(star.members) > _WORTH_A_BOUND and self._is_far(new, star)):
            return False
        members = np.array(star.members[::-1])  # the latest are the nearest in size
        for member in members[_overlap(self._ranges[members], self._ranges[new])].tolist():
            if self._compare(member, new).pairing:
                break
        return False

    def _pattern(self, place: int) -> Pattern:
        return self._hosts[place].pattern

    def _compare(self, old: int, new: int) -> Verdict:
        """Links the two if they are the same."""
        verdict = _same(self._hosts[old], self._hosts[new], self._limits)
        if verdict.pairing:
            self._parents[self.root(new)] = self.root(old)
        elif not verdict.exhaustive:
            self.undecided.append((old, new))
        elif verdict.crowded:
            self.crowded[self.root(old), new] = None
        return verdict

    def _is_far(self, new: int, star: _Star) -> bool:
        """Whether it is provably the same as no member, since it would then be near the hub."""
        hub, pattern = self._pattern(star.hub), self._pattern(new)
        radius = self._hosts[new].radius
        strain = self._limits.strain + star.strain
        # Each of the two distances was measured on a mean lattice of its own.
        within = (radius + star.distance) * math.exp(strain) * math.sqrt(hub.size * pattern.size)
        if within > DISTORTION_WITHIN or strain > LARGEST_STRAIN:
            return False
        loose = replace(self._limits, within=within, strain=strain)
        bare = replace(hub, moments=None), replace(pattern, moments=None)
        verdict = same_patterns(*bare, loose, best=False)
        return verdict.exhaustive and not verdict.crowded and not verdict.pairing


def _overlap(ranges: np.ndarray, ends: np.ndarray) -> Flags:
    """Which of the (k, 2, m) low and high ends meet one such (2, m) pair in every invariant."""
    return ((ranges[:, 0] <= ends[1]) & (ranges[:, 1] >= ends[0])).all(axis=1)


def _same(first: Host, second: Host, limits: Limits) -> Verdict:
    # Crowded hosts of a scaled family may be roomy once they are hosted for each other alone.
    if first.pattern.kind == "molecule" or (limits.scale and first.crowded and second.crowded):
        return same_patterns(first.pattern, second.pattern, limits, best=False)
    return same_crystal(first, second, limits, best=False)

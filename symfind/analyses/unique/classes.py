"""The connected components of "the same", from as few comparisons as will do.

Structures are taken in the order of their first invariant. One that is the same as an earlier
*hub* joins that hub's star; any other becomes a hub. Two things keep many copies cheap. A star
that is already in a structure's class needs no comparison. And by the triangle inequality, what is
far enough from a hub is the same as none of its star.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from symfind.analyses.compare.contents import without_names
from symfind.analyses.compare.crystals import hosted, same_crystal
from symfind.analyses.compare.hosts import Host, shrinkage
from symfind.analyses.compare.limits import DISTORTION_WITHIN, LARGEST_STRAIN, Limits
from symfind.analyses.compare.matching import same_patterns
from symfind.analyses.compare.pairings import Verdict
from symfind.analyses.compare.patterns import Pattern, exact_placement
from symfind.analyses.unique.screening import LEADING, neighbour_profile, ranges_of
from symfind.results.symmetry import Symmetry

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


class _Sorter:
    """Sorts the structures of one family. They are known by their places in it."""

    def __init__(self, entries: list[Entry], limits: Limits) -> None:
        self._limits = limits
        smallest = min(entry.pattern.size for entry in entries)
        self._hosts = [hosted(entry.pattern, limits, smallest) for entry in entries]
        ranges = ranges_of(self._hosts, [entry.profile for entry in entries], limits)
        self._low, self._high = ranges.low, ranges.high
        self._parents = list(range(len(entries)))
        self._stars: list[_Star] = []
        # The ranges that cover each star. The leading ones are kept by invariant, for speed.
        self._star_low, self._star_high = np.empty_like(self._low), np.empty_like(self._high)
        self._leading = np.empty((2, LEADING, len(entries)), np.float32)
        self._passed = 0
        """The stars before this one end below every range that is still to come."""
        self.undecided: list[tuple[int, int]] = []
        self.crowded: dict[tuple[int, int], None] = {}

    def run(self, tick: Callable[[], object]) -> None:
        for new in self._low[:, 0].argsort(kind="stable").tolist():
            home = None
            for number in self._stars_overlapping(new):
                star = self._stars[number]
                if self.root(star.hub) != self.root(new) and self._joins(new, star, home is None):
                    home = number
            if home is None:
                home = len(self._stars)
                self._stars.append(_Star(new))
                self._star_low[home], self._star_high[home] = self._low[new], self._high[new]
            low, high = self._star_low[home], self._star_high[home]
            self._leading[0, :, home] = np.minimum(low, self._low[new], out=low)[:LEADING]
            self._leading[1, :, home] = np.maximum(high, self._high[new], out=high)[:LEADING]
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

    def _stars_overlapping(self, new: int) -> list[int]:
        low, high, count = self._low[new], self._high[new], len(self._stars)
        while self._passed < count and self._leading[1, 0, self._passed] < low[0]:
            self._passed += 1
        lows, highs = self._leading[:, :, self._passed : count]
        near = ((lows <= high[:LEADING, None]) & (highs >= low[:LEADING, None])).all(axis=0)
        stars = near.nonzero()[0] + self._passed
        if len(stars):
            stars = stars[
                ((self._star_low[stars] <= high) & (self._star_high[stars] >= low)).all(1)
            ]
        return stars.tolist()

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
        members = np.array(star.members[::-1])  # the latest are the nearest in the first invariant
        near = (self._low[members] <= self._high[new]) & (self._high[members] >= self._low[new])
        for member in members[near.all(axis=1)].tolist():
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
        radius = self._hosts[new].reach * shrinkage(self._limits.strain) / 2
        strain = self._limits.strain + star.strain
        # Each of the two distances was measured on a mean lattice of its own.
        within = (radius + star.distance) * math.exp(strain) * math.sqrt(hub.size * pattern.size)
        if within > DISTORTION_WITHIN or strain > LARGEST_STRAIN:
            return False
        loose = replace(self._limits, within=within, strain=strain)
        bare = replace(hub, moments=None), replace(pattern, moments=None)
        verdict = same_patterns(*bare, loose, best=False)
        return verdict.exhaustive and not verdict.crowded and not verdict.pairing


def _same(first: Host, second: Host, limits: Limits) -> Verdict:
    # Crowded hosts of a scaled family may be roomy once they are hosted for each other alone.
    if first.pattern.kind == "molecule" or (limits.scale and first.crowded and second.crowded):
        return same_patterns(first.pattern, second.pattern, limits, best=False)
    return same_crystal(first, second, limits, best=False)

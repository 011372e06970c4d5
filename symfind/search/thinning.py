"""Steps (c), (d), (k) and (l): the largest group among candidates, from the top down.

A group's size is the number of its translations times the order of its point group. For each size
in turn, every lattice and point group that make it up are tried. The first size that has a group
gives the answer, so the many small groups are never listed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from symfind.kernels.misfits import Misfits
from symfind.kernels.thinning import sublattices
from symfind.lazy import inner_value, lazy
from symfind.search.candidates import Candidates, candidates_on
from symfind.search.cell import Folding
from symfind.search.exactness import is_consistent, is_whole_symmetry
from symfind.search.group import FoundGroup, group_of_all
from symfind.search.misfits import Misfit, bound_of_all, misfits_of
from symfind.search.rotations import holohedry_order
from symfind.search.sublattices import WHOLE, Hermite, Sublattice, WholeLattice
from symfind.search.tolerance import ROUNDING
from symfind.structure import Ints

Rank = Callable[[FoundGroup], int]
"""Tells apart groups that tie in size and misfit, by something that no rewriting changes."""

_CELL_STEPS, _ATOM_STEPS = 5_000, 20
"""What a search of one more cell is taken to cost, and each of its atoms."""


@inner_value
class _Lift:
    """A group that passes, before it is set on its own primitive cell."""

    lattice: WholeLattice
    members: Ints
    """(order, 4), a row for each coset: its operation, then its point."""


class Thinning:
    """The groups among some candidates. Ask for falling distances; misfits are remembered."""

    def __init__(self, outer: Folding, candidates: Candidates, misfits: Misfits) -> None:
        """`outer` takes the input to the cell that the candidates' folding starts from."""
        self._outer, self._candidates, self._misfits = outer, candidates, misfits
        self._sublattices: dict[Hermite, Sublattice] = {}
        self._hosts: dict[Hermite, WholeLattice | None] = {
            WHOLE: WholeLattice(candidates, misfits, WHOLE)
        }
        self._sizes = _sizes(candidates.folding.copies, holohedry_order(candidates.folding.cell))

    def largest_group(self, distance: float, rank: Rank) -> FoundGroup | None:
        """Of several, the one with the least misfit. None if the steps ran out before any."""
        candidates, misfits = self._candidates, self._misfits
        misfits.steps_left = candidates.tolerance.steps_for(len(candidates.folding.cell.types))
        passing: dict[int, list[Hermite]] = {}
        for place, ways in enumerate(self._sizes):
            lifts = []
            for index, order in ways:
                if index == 1 and order > len(candidates.which):
                    continue
                if index not in passing:
                    passing[index] = sublattices(misfits, index, distance)
                for hermite in passing[index]:
                    lifts += self._lifts(hermite, order, distance)
            complete = misfits.steps_left >= 0 and candidates.complete
            if lifts and (group := self._best(lifts, distance, rank)):
                if not complete or (lifts[1:] and misfits.steps_left < 0):
                    return replace(group, cut_short=True)
                self._sizes = self._sizes[place:]  # a smaller distance has no larger group
                return group
            if misfits.steps_left < 0:
                break
        return None

    def _lifts(self, hermite: Hermite, order: int, distance: float) -> list[_Lift]:
        """The groups on one lattice whose point group has an order."""
        host = self._host(hermite, order)
        point_groups = host and host.candidates.rotations.point_groups.get(order)
        if host is None or point_groups is None:
            return []
        found = self._charged(host, host.cosets.groups, point_groups, distance)
        return [_Lift(host, members) for members in found]

    def _charged(self, host: WholeLattice, work: Callable[..., Any], *arguments: Any) -> Any:
        """Do some work on a lattice, from the same steps as all other."""
        host.misfits.steps_left = self._misfits.steps_left
        result = work(*arguments)
        self._misfits.steps_left = host.misfits.steps_left
        return result

    def _host(self, hermite: Hermite, order: int) -> WholeLattice | None:
        """A lattice with all of its operations; None if it has too few rotations for an order.

        Mostly those are the folded cell's. If it may have others, they are sought on its own cell.
        """
        if hermite in self._hosts:
            return self._hosts[hermite]
        if hermite not in self._sublattices:
            self._sublattices[hermite] = Sublattice(self._candidates, self._misfits, hermite)
            self._misfits.steps_left -= _CELL_STEPS
        lattice, candidates = self._sublattices[hermite], self._candidates
        if len(lattice.symmetry.rotations) < order or self._misfits.steps_left < 0:
            return None
        self._hosts[hermite] = lattice
        if not self._folded_faithfully or lattice.has_own_operations():
            own = candidates_on(lattice.folding, candidates.tolerance, candidates.spacing)
            self._misfits.steps_left -= _CELL_STEPS + _ATOM_STEPS * own.permutations.size
            self._misfits.steps_left = self._misfits.steps_left if own.complete else -1
            misfits = misfits_of(own)
            self._hosts[hermite] = WholeLattice(own, misfits, WHOLE) if misfits else None
        return self._hosts[hermite]

    @lazy
    def _folded_faithfully(self) -> bool:
        """Whether an operation that passes takes all copies of an atom to copies of one atom.

        It puts a mean within a tolerance and about one and a half spreads of its partner's, so
        two means that are twice as far apart cannot both be meant.
        """
        folding = self._candidates.folding
        apart = 2 * self._candidates.tolerance.distance + 3 * folding.spread
        return folding.primitive.bins.closest_pair(apart, True, apart)[0] > apart

    def _best(self, lifts: list[_Lift], distance: float, rank: Rank) -> FoundGroup | None:
        """The best-fitting one that is the whole symmetry of its ideal cell."""
        candidates = self._candidates
        cleared = distance if candidates.complete and self._misfits.steps_left >= 0 else 0.0
        for tied in self._by_fit(lifts, distance):
            groups = [group for group in tied if is_consistent(group, candidates.spacing)]
            for group in sorted(groups, key=rank, reverse=True) if groups[1:] else groups:
                last_resort = group.size == self._outer.copies
                if last_resort or is_whole_symmetry(group, candidates.tolerance, cleared):
                    return group
                self._misfits.steps_left -= _CELL_STEPS + _ATOM_STEPS * group.permutations.size
                if self._misfits.steps_left < 0:
                    return None
        return None

    def _by_fit(self, lifts: list[_Lift], distance: float) -> Iterator[list[FoundGroup]]:
        """Sets of groups that fit equally, by rising misfit and then by rising mean misfit."""
        candidates, first = self._candidates, lifts[0]
        everything = first.lattice is self._hosts[WHOLE] and len(first.members) == len(
            candidates.which
        )
        if everything and len(lifts) == 1:  # its exact misfit can wait until it is asked for
            yield [group_of_all(self._outer, candidates, min(distance, bound_of_all(candidates)))]
            return

        def measured(lift: _Lift, measure: Callable[[Ints], float]) -> float:
            return float(self._charged(lift.lattice, measure, lift.members))

        def mean_misfit(lift: _Lift) -> float:
            return measured(lift, lift.lattice.cosets.mean_misfit)

        misfits = {lift: measured(lift, lift.lattice.cosets.misfit) for lift in lifts}
        for tied in _rising(lifts, misfits.__getitem__):
            for equal in _rising(tied, mean_misfit):
                groups = []
                for lift in equal:
                    misfit = Misfit(min(misfits[lift], distance), misfits[lift] <= distance)
                    groups.append(lift.lattice.group(self._outer, lift.members, misfit))
                    self._misfits.steps_left -= groups[-1].permutations.size
                    if self._misfits.steps_left < 0:
                        break
                yield groups


def _rising(lifts: list[_Lift], measure: Callable[[_Lift], float]) -> list[list[_Lift]]:
    """In sets whose measures are equal but for rounding."""
    if len(lifts) == 1:
        return [lifts]
    values = {lift: measure(lift) for lift in lifts}
    sets: list[list[_Lift]] = []
    for lift in sorted(lifts, key=values.__getitem__):
        if not sets or values[lift] > values[sets[-1][0]] + ROUNDING:
            sets.append([])
        sets[-1].append(lift)
    return sets


@lru_cache(maxsize=256)
def _sizes(copies: int, holohedry: int) -> list[list[tuple[int, int]]]:
    """For each size, falling: each lattice index and point-group order that give it."""
    ways: dict[int, list[tuple[int, int]]] = {}
    for index in _divisors(copies):
        for order in _divisors(holohedry):
            ways.setdefault(copies // index * order, []).append((index, order))
    return [ways[size] for size in sorted(ways, reverse=True)]


def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if not number % divisor]

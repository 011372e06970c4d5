"""The closest pairing of two molecules, laid over each other by a rotation or its mirror image."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symfind.analyses.compare.contents import exchanges
from symfind.analyses.compare.limits import STEPS_TO_DECIDE, STEPS_TO_IMPROVE, Limits
from symfind.analyses.compare.pairings import SLACK, Copies, Pairing, Verdict
from symfind.analyses.compare.patterns import Pattern
from symfind.structure import Floats, Ints

MOST_ATOMS = 5_000
"""A table of all pairs of atoms then takes 200 MB."""
_FEW_ORDERS = 720
"""With no more ways to pair like atoms, all are tried for a distortion too."""
_STEPS_PER_CALL = 400
_REWEIGHTINGS = 1000
"""These settle the least largest distance to about a thousandth of itself."""
_REASSIGNMENTS = 5


@dataclass(frozen=True, eq=False)
class _Pair:
    """Two molecules about their centroids, with the second's types as the first numbers them."""

    first: Floats
    first_types: Ints
    second: Floats
    second_types: Ints
    radius: float
    unit: float
    """Å, of a length here."""

    def possible_partners(self) -> Ints:
        """(2, k): atoms of the second over like ones of the first, as far from their centroid.

        The centroids are within the radius of each other, so the two distances within twice that.
        """
        ours, theirs = np.linalg.norm(self.first, axis=1), np.linalg.norm(self.second, axis=1)
        near = np.abs(theirs[:, None] - ours) <= 2 * self.radius
        return np.array((near & (self.second_types[:, None] == self.first_types)).nonzero())

    def given(self, atom: int, partner: int, choices: Ints) -> Ints:
        """The choices that go with one pair, since they keep their distance from it."""
        atoms, partners = choices
        theirs = np.linalg.norm(self.second - self.second[atom], axis=1)[atoms]
        ours = np.linalg.norm(self.first - self.first[partner], axis=1)[partners]
        keeps = np.abs(theirs - ours) <= 2 * self.radius
        return choices[:, keeps & ((atoms == atom) == (partners == partner))]


def same_molecule(first: Pattern, second: Pattern, limits: Limits, best: bool = True) -> Verdict:
    """Over all pairings. If not `best`, any will do."""
    return _closest(first, second, limits, best, every=True)


def distorted_molecule(first: Pattern, second: Pattern, limits: Limits) -> Verdict:
    """At this reach, distances rule out too little to try all pairings but in a small molecule."""
    orders = math.prod(map(math.factorial, np.bincount(first.types).tolist()))
    return _closest(first, second, limits, best=True, every=orders <= _FEW_ORDERS)


def _closest(first: Pattern, second: Pattern, limits: Limits, best: bool, every: bool) -> Verdict:
    if len(first) != len(second):
        return Verdict()
    if len(first) > MOST_ATOMS:
        return Verdict(exhaustive=False)
    unit = math.sqrt(first.size * second.size)
    radius = limits.within * SLACK / unit
    budget = np.array([STEPS_TO_DECIDE])
    found: Pairing | None = None
    for types in exchanges(first.composition, second.composition, limits.anonymous):
        renamed = np.array(types)[second.types]
        pair = _Pair(first.positions, first.types, second.positions, renamed, radius, unit)
        budget[0] -= _STEPS_PER_CALL + len(first) ** 2 // 16
        for partners in (_every_order if every else _assigned_orders)(pair, budget):
            for mirrored in (False, True):
                pairing = _fitted(pair, partners, mirrored, found, budget)
                if pairing and pairing.beats(found):
                    found = pairing
                    budget[0] = min(budget[0], STEPS_TO_IMPROVE)
            if found and not best:
                return Verdict(found)
        if budget[0] < 0:
            return Verdict(found, exhaustive=False)
    return Verdict(found)


def _every_order(pair: _Pair, budget: Ints) -> Iterator[Ints]:
    """The partners of the second's atoms, for each pairing that the distances do not rule out."""
    count = len(pair.first)
    stack: list[tuple[Ints, list[int], int]] = [(pair.possible_partners(), [], -1)]
    while stack and budget[0] >= 0:
        choices, settled, partner = stack.pop()
        budget[0] -= _STEPS_PER_CALL + choices.shape[1] // 4
        if settled:
            choices = pair.given(settled[-1], partner, choices)
        options = np.bincount(choices[0], minlength=count)
        if options.min() == 0 or np.bincount(choices[1], minlength=count).min() == 0:
            continue
        if options.max() == 1:
            yield choices[1]
            continue
        options[settled] = count + 1
        atom = int(options.argmin())
        stack += [(choices, [*settled, atom], other) for other in choices[1, choices[0] == atom]]


def _assigned_orders(pair: _Pair, budget: Ints) -> Iterator[Ints]:
    """From each way to place two outlying atoms: assign partners and refit, while that helps."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    unlike = np.where(pair.second_types[:, None] == pair.first_types, 0, np.inf)
    seen: set[bytes] = set()
    if (pair.first_types == pair.second_types).all():  # as a relaxation keeps them
        yield np.arange(len(unlike))
    for atoms, partners in _anchors(pair):
        for mirrored in (False, True):
            rotation = best_rotation(pair.second[atoms], pair.first[partners], mirrored)
            for _ in range(_REASSIGNMENTS):
                budget[0] -= _STEPS_PER_CALL + unlike.size // 4
                if budget[0] < 0:
                    return
                costs = cdist(pair.second @ rotation, pair.first, "sqeuclidean") + unlike
                order = linear_sum_assignment(costs)[1]
                if (key := bytes([mirrored]) + order.tobytes()) in seen:
                    break
                seen.add(key)
                yield order
                rotation = best_rotation(pair.second, pair.first[order], mirrored)


def _anchors(pair: _Pair) -> Iterator[tuple[list[int], list[int]]]:
    """Two atoms that span the second molecule, and each two partners for them, likeliest first."""
    far = int(np.linalg.norm(pair.second, axis=1).argmax())
    areas = np.linalg.norm(np.cross(pair.second, pair.second[far]), axis=1)
    areas[far] = -1
    atoms = [far, int(areas.argmax())]
    choices = pair.possible_partners()
    choices = choices[:, np.isin(choices[0], atoms)]
    starts = []
    for partner in choices[1, choices[0] == far].tolist():
        left = pair.given(far, partner, choices)
        starts += [[partner, other] for other in left[1, left[0] != far].tolist()]
    if starts:
        ours, theirs = pair.first[starts], pair.second[atoms]
        misfits = np.abs(ours @ ours.swapaxes(1, 2) - theirs @ theirs.T).sum(axis=(1, 2))
        yield from ((atoms, starts[start]) for start in misfits.argsort())


def best_rotation(rows: Floats, targets: Floats, mirrored: bool) -> Floats:
    """Kabsch's: the orthogonal matrix of that hand that takes (n, 3) rows nearest to targets."""
    left, _, right = np.linalg.svd(rows.T @ targets)
    if (np.linalg.det(left @ right) < 0) != mirrored:
        left[:, 2] *= -1
    return left @ right


def _fitted(
    pair: _Pair, partners: Ints, mirrored: bool, known: Pairing | None, budget: Ints
) -> Pairing | None:
    """The least-squares fit. While that leaves a pair too far apart, far pairs get more weight.

    This is Lawson's method. No fit has a largest distance below the least weighted rms, so one
    that is past the radius ends the search.
    """
    count, targets = len(partners), pair.first[partners]
    weights = np.full(count, 1 / count)
    for done in range(_REWEIGHTINGS):
        budget[0] -= _STEPS_PER_CALL + count // 4
        ours, theirs = weights @ targets, weights @ pair.second
        rows = pair.second - theirs
        rotation = best_rotation(rows * weights[:, None], targets - ours, mirrored)
        distances = np.linalg.norm(rows @ rotation + ours - targets, axis=1)
        rms = math.sqrt(distances @ distances / count) * pair.unit
        if distances.max() <= pair.radius:
            cells = np.zeros((count, 3), np.int64)
            copies = Copies(partners, cells), Copies(np.arange(count), cells)
            largest = float(distances.max()) * pair.unit
            return Pairing(rotation, ours - theirs @ rotation, *copies, largest, rms, 0.0, mirrored)
        beaten = known is not None and not done and rms > known.rms_displacement
        if beaten or weights @ distances**2 > pair.radius**2:
            return None
        weights = weights * distances + 1e-12
        weights /= weights.sum()
    return None

"""The closest pairing of two crystals, or of two layers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from symfind.analyses.compare.contents import exchanges
from symfind.analyses.compare.hosts import Host, Superlattice, reach_of
from symfind.analyses.compare.limits import MOST_PAIRS, STEPS_TO_DECIDE, STEPS_TO_IMPROVE, Limits
from symfind.analyses.compare.pairings import SLACK, TIE, Copies, Pairing, Verdict
from symfind.analyses.compare.patterns import Pattern
from symfind.kernels.pairing import Pairer
from symfind.kernels.sublattices import count_repeats, similar_cells
from symfind.lattice.normal_forms import inverse, whole
from symfind.structure import Floats, Ints

_MANY_ATOMS = 48
"""From here on the likely cases are worth a search of their own, before the whole one."""
_LIKELY = 0.25
"""The share of the limits that such a search allows."""
_STEPS_PER_CALL = 200
_HALVES = [vector for vector in product((0, 1), repeat=3) if any(vector)]
_NO_MOMENTS = np.zeros((0, 3))


@dataclass(frozen=True, eq=False)
class _Trial:
    """One search: the guest's vectors on a lattice of the host. Lengths are the patterns'."""

    host: Host
    guest: Pattern
    lattice: Superlattice | None
    """None if it was too much work to find."""
    radius: float
    strain: float
    host_is_first: bool
    least_copies: int = 1
    """Of the guest's cell in the common one. An earlier trial has dealt with fewer."""


def hosted(pattern: Pattern, limits: Limits, other_size: float) -> Host:
    """Ready for any pattern of that size or a larger one."""
    radius = limits.within * SLACK / math.sqrt(pattern.size * other_size)
    return Host(pattern, radius, limits.strain)


def same_crystal(first: Host, second: Host, limits: Limits, best: bool = True) -> Verdict:
    """Over all common cells, for hosts from `hosted`. If not `best`, any pairing will do."""
    # The other's vectors are fewer if they are short, so the larger cell is the better host.
    hosts = sorted((first, second), key=lambda host: -len(host.pattern))
    roomy = next((host for host in hosts if not host.crowded), None)
    radius = _radius(first.pattern, second.pattern, limits)

    def trials() -> Iterator[_Trial]:
        for host in [roomy] if roomy else hosts:
            guest = (second if host is first else first).pattern
            if len(guest) >= _MANY_ATOMS:
                for strain in _LIKELY**2 * limits.strain, limits.strain:
                    yield _Trial(host, guest, host.own, radius, strain, host is first)
            near = _near_lattice(host, guest)
            if len(guest) < _MANY_ATOMS or near is not host.own:
                yield _Trial(host, guest, near, radius, limits.strain, host is first)
        if not roomy:
            yield from _in_small_cells(first.pattern, second.pattern, limits)

    verdict = _closest(trials(), limits, best)
    return verdict if roomy else replace(verdict, crowded=True)


def _near_lattice(host: Host, guest: Pattern) -> Superlattice | None:
    """A large host has many near translations, of which a small guest needs only the short ones."""
    if len(host.pattern) < _MANY_ATOMS or len(guest) == len(host.pattern):
        return host.near
    vectors = guest.lattice[: 2 if guest.kind == "layer" else 3]
    return host.near_up_to(np.linalg.norm(vectors, axis=1).max() * math.exp(host.strain))


def distorted_crystal(first: Pattern, second: Pattern, limits: Limits) -> Verdict:
    """Over the common cells of at most twice the larger pattern."""
    return _closest(_in_small_cells(first, second, limits), limits, best=True)


def _radius(first: Pattern, second: Pattern, limits: Limits) -> float:
    return limits.within * SLACK / math.sqrt(first.size * second.size)


def _in_small_cells(first: Pattern, second: Pattern, limits: Limits) -> Iterator[_Trial]:
    smaller, larger = sorted((first, second), key=len)
    radius, strain = _radius(first, second, limits), limits.strain
    host = Host(smaller, radius, strain)
    trial = _Trial(host, larger, host.own, radius, strain, smaller is first)
    if len(larger) >= _MANY_ATOMS:
        yield replace(trial, strain=_LIKELY**2 * strain)
        yield replace(trial, radius=_LIKELY * radius, strain=_LIKELY * strain)
    yield trial
    for half in _HALVES:
        if not (smaller.kind == "layer" and half[2]):
            finer = Superlattice.spanned(smaller.lattice, [half], 2)
            yield replace(trial, lattice=finer, least_copies=2)


def _closest(trials: Iterable[_Trial], limits: Limits, best: bool) -> Verdict:
    budget = np.array([STEPS_TO_DECIDE])
    found: Pairing | None = None
    exhaustive = True
    for trial in trials:
        overlays = _overlays(trial, budget)
        exhaustive = exhaustive and overlays.complete
        compositions = trial.host.pattern.composition, trial.guest.composition
        for types in exchanges(*compositions, limits.anonymous) if len(overlays.maps) else ():
            verdict = _paired(trial, overlays, np.array(types), found, best, budget)
            exhaustive = exhaustive and verdict.exhaustive
            if verdict.pairing and verdict.pairing.beats(found):
                found = verdict.pairing
                budget[0] = min(budget[0], STEPS_TO_IMPROVE)
            if found and (not best or _unbeatable(found)):
                return Verdict(found)
            if budget[0] < 0:
                break
        if budget[0] < 0:
            return Verdict(found, exhaustive=False)
    return Verdict(found, exhaustive)


def _unbeatable(pairing: Pairing) -> bool:
    return max(pairing.rms_displacement, pairing.strain) < TIE and not pairing.mirrored


@dataclass(frozen=True, eq=False)
class _Overlays:
    """The ways to lay the guest's lattice over the host's, in the order that decides a tie:
    unmirrored, then the least strained, then the least turned."""

    maps: Floats
    """(k, 12, 3), as `Pairer.search` takes them."""
    repeats: Ints
    strains: Floats
    mirrored: np.ndarray
    complete: bool


@cache
def _no_overlays(complete: bool) -> _Overlays:
    return _Overlays(np.zeros(0), np.zeros(0, np.int64), np.zeros(0), np.zeros(0), complete)


def _overlays(trial: _Trial, budget: Ints) -> _Overlays:
    host, guest, finer = trial.host.pattern, trial.guest, trial.lattice
    if finer is None:
        return _no_overlays(complete=False)
    index, rest = divmod(finer.index * len(guest), len(host))
    flat = host.kind == "layer"
    arrays = finer.lattice, finer.inverse, guest.lattice
    cells = [] if rest else similar_cells(*arrays, index, trial.strain, flat, budget)
    if not cells:
        return _no_overlays(complete=True)
    numerators = np.array(cells).reshape(-1, 3, 3) @ finer.numerators
    repeats = np.empty((len(cells), 3), np.int64)
    count_repeats(numerators, finer.denominator, repeats)
    copies = repeats.prod(axis=1)
    fitting = copies * len(guest) <= MOST_PAIRS
    kept = fitting & (copies >= trial.least_copies)
    matrices, repeats = numerators[kept] / finer.denominator, repeats[kept]

    # A Cartesian row of the guest becomes one of the host by `left @ diag(stretches) @ right`.
    left, stretches, right = np.linalg.svd(inverse(guest.lattice) @ matrices @ host.lattice)
    rotations = left @ right
    hands = np.sign(np.linalg.det(rotations))
    to_mean = right.swapaxes(1, 2) * np.sqrt((1 + stretches**-2) / 2)[:, None]
    turns = np.broadcast_to(np.eye(3), left.shape)
    if guest.moments is not None and not guest.collinear:
        turns = rotations * hands[:, None, None]  # a moment is an axial vector
    maps = np.concatenate([matrices, np.linalg.inv(matrices), to_mean, turns], axis=1)
    strains = np.abs(np.log(stretches)).max(axis=1)
    order = np.lexsort((-np.trace(rotations, axis1=1, axis2=2), strains.round(6), hands < 0))
    maps = maps[order]
    if guest.moments is not None:  # to reverse all moments gives another domain of the same order
        order, maps = order.repeat(2), maps.repeat(2, axis=0)
        maps[1::2, 9:] *= -1
    return _Overlays(maps, repeats[order], strains[order], hands[order] < 0, bool(fitting.all()))


def _paired(
    trial: _Trial, overlays: _Overlays, types: Ints, known: Pairing | None, best: bool, budget: Ints
) -> Verdict:
    """`types` has the host's type for each of the guest's. A known pairing bounds the search."""
    host, guest = trial.host.pattern, trial.guest
    unit = math.sqrt(host.size * guest.size)
    first = host.positions, host.types, _NO_MOMENTS if host.moments is None else host.moments
    second = (
        guest.positions,
        types[guest.types],
        _NO_MOMENTS if guest.moments is None else guest.moments,
    )
    tolerance = max(host.moment_tolerance, guest.moment_tolerance) * SLACK
    budget[0] -= _STEPS_PER_CALL
    pairer = Pairer(
        trial.host.bins, trial.host.own.inverse, first, second, trial.radius, tolerance, budget
    )
    chosen = pairer.search(
        overlays.maps,
        overlays.repeats,
        reach_of(trial.radius, trial.strain),
        not trial.host.crowded,
        (known.rms_displacement + TIE) / unit if known else math.inf,
        TIE / unit if best else math.inf,
        STEPS_TO_IMPROVE,
    )
    if chosen < 0:
        return Verdict(None, not pairer.gave_up)

    matrix = overlays.maps[chosen, :3]
    to_host = inverse(overlays.maps[chosen, 6:9]) @ trial.host.own.inverse
    offsets, partners = pairer.best_offsets, pairer.best_partners
    cells = np.indices(pairer.best_repeats).reshape(3, -1).T.repeat(len(guest), axis=0)
    atoms = np.arange(len(cells)) % len(guest)
    shift = host.positions[pairer.best_anchor] - guest.positions[0] @ matrix
    points = (guest.positions[atoms] + cells) @ matrix + shift
    origin = pairer.best_origin
    distances = np.linalg.norm(offsets - origin, axis=1) * unit
    pairing = Pairing(
        matrix,
        shift - origin @ to_host,
        Copies(partners, whole(points - offsets @ to_host - host.positions[partners])),
        Copies(atoms, cells),
        float(distances.max()),
        math.sqrt(distances @ distances / len(distances)),
        float(overlays.strains[chosen]),
        bool(overlays.mirrored[chosen]),
    )
    return Verdict(pairing if trial.host_is_first else pairing.reversed())

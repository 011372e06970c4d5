"""Symmetry operations as exact integers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.errors import SymbolError
from symfind.lazy import lazy
from symfind.structure import Floats, Ints

DENOMINATOR = 24
"""Translations are counted in 24ths, which holds every tabulated one."""

IDENTITY = np.eye(3, dtype=np.int64)
IDENTITY.flags.writeable = False


@dataclass(frozen=True, eq=False)
class OperationSet:
    """Operations x -> W x + w, modulo the whole translations of their cell."""

    rotations: Ints
    """(m, 3, 3)"""
    translations: Ints
    """(m, 3), in units of 1 / DENOMINATOR, from 0 to DENOMINATOR - 1."""
    time_reversals: Ints
    """(m,), -1 where the operation also reverses time, else 1."""

    def __len__(self) -> int:
        return len(self.rotations)

    def select(self, which: np.ndarray) -> OperationSet:
        return OperationSet(
            self.rotations[which], self.translations[which], self.time_reversals[which]
        )

    @lazy
    def centrings(self) -> Ints:
        """(k, 3), the pure translations, zero first."""
        pure = (self.rotations == IDENTITY).all(axis=(1, 2)) & (self.time_reversals == 1)
        return np.array(sorted(self.translations[pure].tolist()))

    @lazy
    def centring_fractions(self) -> Floats:
        return self.centrings / DENOMINATOR

    @lazy
    def codes(self) -> Ints:
        return linear_codes(self.rotations, self.time_reversals)

    @lazy
    def representatives(self) -> OperationSet:
        """The first operation of each coset of the pure translations."""
        first: dict[int, int] = {}
        for index, code in enumerate(self.codes.tolist()):
            first.setdefault(code, index)
        return self.select(np.array(list(first.values())))


_DIGITS = 64 ** np.arange(9)


def linear_codes(rotations: Ints, time_reversals: Ints | int = 1) -> Ints:
    """One integer for each (..., 3, 3) matrix and its sign. Distinct for entries below 32."""
    return 2 * (rotations.reshape(*rotations.shape[:-2], 9) @ _DIGITS) + (time_reversals < 0)


def generate(generators: OperationSet, most: int = 4096) -> OperationSet:
    """The group that some operations generate, identity first, by Dimino's algorithm."""
    # Each operation is the block matrix [[W, w, 0], [0, 1, 0], [0, 0, time reversal]].
    blocks = np.zeros((len(generators), 5, 5), dtype=np.int64)
    blocks[:, :3, :3] = generators.rotations
    blocks[:, :3, 3] = generators.translations % DENOMINATOR
    blocks[:, 3, 3] = 1
    blocks[:, 4, 4] = generators.time_reversals

    group = np.eye(5, dtype=np.int64)[None]
    known = {group[0].tobytes()}
    used: list[Ints] = []
    for generator in blocks:
        if generator.tobytes() in known:
            continue
        used.append(generator)
        cosets, leaders = [group], [group[0]]
        for leader in leaders:
            for product in _wrapped(np.array(used) @ leader):
                if product.tobytes() not in known:
                    leaders.append(product)
                    cosets.append(_wrapped(product @ group))
                    known.update(member.tobytes() for member in cosets[-1])
            if len(known) > most:
                raise SymbolError("the operations generate no space group; check them")
        group = np.concatenate(cosets)
    return OperationSet(group[:, :3, :3].copy(), group[:, :3, 3].copy(), group[:, 4, 4].copy())


def _wrapped(blocks: Ints) -> Ints:
    blocks[:, :3, 3] %= DENOMINATOR
    return blocks

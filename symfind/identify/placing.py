"""The bases on which found operations are those of a tabulated group."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from symfind.groups.magnetic import MagneticGroup
from symfind.groups.operations import DENOMINATOR, linear_codes
from symfind.groups.settings import Setting
from symfind.identify.axes import bases_for
from symfind.identify.origins import OriginEquations
from symfind.lattice.normal_forms import whole
from symfind.search.rotations import indices_in
from symfind.structure import Floats, Ints

Tabulated = Setting | MagneticGroup


@dataclass(eq=False)
class Placements:
    bases: Ints
    """(k, 3, 3): `basis @ primitive lattice` is a conventional cell."""
    inverses: Floats
    translations: Ints
    """(k, 3 g), those that the table then gives the generators: primitive, in 24ths."""

    def __len__(self) -> int:
        return len(self.bases)

    def select(self, which: np.ndarray) -> Placements:
        return Placements(self.bases[which], self.inverses[which], self.translations[which])


class Trial:
    """Some bases to try for one set of rotations. What is worked out for them is kept."""

    def __init__(self, equations: OriginEquations, bases: Ints) -> None:
        self._equations = equations
        self._bases = bases
        self._volumes = whole(np.linalg.det(bases))
        self._inverses = np.linalg.inv(bases)
        rotations, generators = equations.rotations, equations.generators
        on_rows = bases[:, None] @ rotations.on_rows[0][generators] @ self._inverses[:, None]
        self._turned = on_rows.transpose(0, 1, 3, 2)
        self._codes = linear_codes(whole(self._turned), rotations.time_reversals[generators])
        self._known: dict[tuple[Tabulated, bytes], Placements] = {}

    def placements(self, target: Tabulated, signature: bytes) -> Placements:
        if (target, signature) not in self._known:
            self._known[target, signature] = self._place(target, signature)
        return self._known[target, signature]

    def _place(self, target: Tabulated, signature: bytes) -> Placements:
        cosets, centrings = target.operations.representatives, target.operations.centrings
        rows = indices_in(cosets.codes, self._codes)
        translations = (cosets.translations[rows] @ self._bases).reshape(
            len(rows), 3 * rows.shape[1]
        )
        signatures = self._equations.signatures(translations)
        fits = (signatures == np.frombuffer(signature, dtype=np.uint8)).all(axis=1)
        if fits.any():
            fits &= (self._volumes == len(centrings)) & (rows >= 0).all(axis=1)
            fits &= (np.abs(cosets.rotations[rows] - self._turned) < 1e-6).all(axis=(1, 2, 3))
            fits &= ~(centrings @ self._bases % DENOMINATOR).any(axis=(1, 2))
            fits &= len(cosets) == len(self._equations.rotations)
        return Placements(self._bases[fits], self._inverses[fits], translations[fits])


def trial_of(equations: OriginEquations, bases: Ints) -> Trial:
    """Of just these (k, 3, 3) bases."""
    return _trial_of(equations, bases.tobytes())


def trial_around(equations: OriginEquations, basis: Ints, axes: Setting, reach: int = 1) -> Trial:
    """Of all bases that `bases_for` derives from one."""
    return _trial_around(equations, basis.tobytes(), axes, reach)


@lru_cache(maxsize=4096)
def _trial_of(equations: OriginEquations, bases: bytes) -> Trial:
    return Trial(equations, np.frombuffer(bases, dtype=np.int64).reshape(-1, 3, 3))


@lru_cache(maxsize=4096)
def _trial_around(equations: OriginEquations, basis: bytes, axes: Setting, reach: int) -> Trial:
    bases = bases_for(np.frombuffer(basis, dtype=np.int64).reshape(3, 3), axes, reach)
    return trial_of(equations, bases) if reach == 1 else Trial(equations, bases)

"""The bases on which found operations are those of a tabulated group."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from symfind.groups.magnetic import MagneticGroup
from symfind.groups.settings import Setting
from symfind.identify.axes import bases_for
from symfind.identify.origins import GroupClass
from symfind.kernels.placing import Table
from symfind.lazy import inner_value, lazy
from symfind.search.rotations import REMEMBERED
from symfind.structure import Ints

Tabulated = Setting | MagneticGroup


def axes_setting(target: Tabulated) -> Setting:
    """The setting whose axes and centring a tabulated group has."""
    return target.reference if isinstance(target, MagneticGroup) else target


@cache
def table_of(target: Tabulated) -> Table:
    cosets, axes = target.operations.representatives, axes_setting(target)
    operations = cosets.rotations, cosets.translations, cosets.time_reversals
    return Table(*operations, target.operations.centrings, axes.table.layer, axes.choice == "R")


@inner_value
class Placements:
    bases: Ints
    """(k, 3, 3): `basis @ primitive lattice` is a conventional cell."""
    translations: Ints
    """(k, 3 g), those that the table then gives the generators: primitive, in 24ths."""

    @lazy
    def keys(self) -> list[bytes]:
        """One for each basis, and equal just for equal ones."""
        return [basis.tobytes() for basis in self.bases]

    def select(self, which: np.ndarray | list[int]) -> Placements:
        return Placements(self.bases[which], self.translations[which])


def placements_among(found: GroupClass, target: Tabulated, bases: Ints) -> Placements:
    """Of just these (k, 3, 3) bases."""
    bases = np.ascontiguousarray(bases)
    rows, translations = table_of(target).place(found.equations.solver, found.signature, bases)
    return Placements(bases.take(rows, axis=0), translations.take(rows, axis=0))


@lru_cache(maxsize=2 * REMEMBERED)
def placements_around(found: GroupClass, target: Tabulated, basis: bytes, reach: int) -> Placements:
    """Of all bases that `bases_for` derives from one, which is given as its array's bytes."""
    rows = np.frombuffer(basis, dtype=np.int64).reshape(3, 3)
    return placements_among(found, target, bases_for(rows, axes_setting(target), reach))

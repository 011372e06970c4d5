"""Steps (c), (d), (k) and (l): thinning operations to the groups among them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from symfind.kernels.subgroups import list_subgroups
from symfind.search.tolerance import Effort
from symfind.structure import Floats


class Subgroups:
    """The groups within a set of operations. A group's misfit is its members' largest."""

    def __init__(self, products: NDArray[np.int32], misfits: Floats, effort: Effort) -> None:
        """`products[g, h]` is the index of g h or -1, and index 0 is the identity."""
        most = min(200_000, 40 * len(misfits) ** 2 + 2)
        members = np.empty(min(4_000_000, most * len(misfits)), dtype=np.int32)
        starts = np.empty(most, dtype=np.int32)
        # A step here costs a tenth of a look-up in the bins.
        count, steps, complete = list_subgroups(products, members, starts, 5 * effort.allowance)
        effort.spend(steps // 10)
        effort.cut_short |= not complete
        self._starts = starts[: count + 1].copy()
        self._members = members[: starts[count]].copy()
        self.orders = self._starts[1:] - self._starts[:-1]
        self.misfits = np.maximum.reduceat(misfits[self._members], self._starts[:-1])
        self.mean_misfits = np.add.reduceat(misfits[self._members], self._starts[:-1]) / self.orders
        self._ranking = np.lexsort((self.mean_misfits, self.misfits, -self.orders))

    def members(self, group: int) -> NDArray[np.int32]:
        return self._members[self._starts[group] : self._starts[group + 1]]

    def within(self, distance: float) -> Iterator[int]:
        """The groups that pass: the largest first, then those of the smaller misfit."""
        return iter(self._ranking[self.misfits[self._ranking] <= distance].tolist())

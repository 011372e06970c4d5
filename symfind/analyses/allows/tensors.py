"""The forms that a point group leaves to tensors, by Neumann's principle."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from symfind.analyses.allows.point_action import PointAction
from symfind.results.parts import frozen
from symfind.structure import Floats, Ints

_VOIGT = np.array([[1, 6, 5], [6, 2, 4], [5, 4, 3]])
"""Voigt's index for a symmetric pair of indices."""
_AXES = np.array([1, 2, 3])
_ROUNDING = 1e-7
_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class TensorKind:
    name: str
    letter: str
    numbers: Ints
    """(3, ..., 3): the subscript of each Cartesian component in Voigt's notation, such as 14."""

    @property
    def subscripts(self) -> Ints:
        """The subscripts as the matrix that books print: (1, 3), (3, 3), (3, 6) or (6, 6)."""
        first, second = [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]
        numbers = self.numbers if self.numbers.ndim < 3 else self.numbers[..., first, second]
        return np.atleast_2d(numbers[first, second] if numbers.ndim == 3 else numbers)


def _symmetric(indices: Ints) -> Ints:
    return 10 * np.minimum.outer(indices, indices) + np.maximum.outer(indices, indices)


TENSOR_KINDS = (
    TensorKind("polarization", "P", _AXES),
    TensorKind("dielectric", "eps", _symmetric(_AXES)),
    TensorKind("piezoelectric", "e", np.add.outer(10 * _AXES, _VOIGT)),
    TensorKind("elastic", "C", _symmetric(_VOIGT)),
)


@dataclass(frozen=True, eq=False)
class Tensor:
    """The tensors of one kind that the group allows: any sum of multiples of `basis`."""

    independent: int
    components: tuple[str, ...]
    """The independent ones on the standard axes, in Voigt's notation: `C11`, `C12`, `C44`."""
    basis: Floats
    """(independent, 3, ..., 3), Cartesian in the input's frame. In each, one of `components` is 1
    and the others are 0."""
    voigt: Floats
    """(independent, rows, columns): the same as Voigt matrices on the standard axes."""

    def __repr__(self) -> str:
        return f"<Tensor of {', '.join(self.components) or 'zeros'}>"


def allowed_tensor(kind: TensorKind, action: PointAction) -> Tensor:
    numbers, subscripts = kind.numbers.ravel(), _in_order_of_choice(kind)
    units = (numbers == subscripts[:, None]).astype(float)
    # The mean of a tensor's images is invariant, and every invariant one is such a mean.
    means = units @ _on_tensors(action.rotations, kind.numbers.ndim).mean(axis=0)
    rows = _reduced_echelon(means[:, units.argmax(axis=1)])
    leading = subscripts[(np.abs(rows) > _ROUNDING).argmax(axis=1)]
    rows, leading = rows[leading.argsort()], np.sort(leading)
    basis = rows @ units @ _on_tensors(action.axes[None], kind.numbers.ndim)[0]
    voigt = rows[:, (kind.subscripts[..., None] == subscripts).argmax(axis=2)]
    return Tensor(
        len(rows),
        tuple(f"{kind.letter}{subscript}" for subscript in leading),
        _tidy(basis.reshape(len(rows), *kind.numbers.shape)),
        _tidy(voigt),
    )


@cache
def _in_order_of_choice(kind: TensorKind) -> Ints:
    """Of dependent components the first is kept. Books keep e22 before e16, and C12 before C66."""
    subscripts = set(kind.numbers.ravel().tolist())
    return np.array(sorted(subscripts, key=lambda number: (number not in (11, 22, 33), number)))


def _on_tensors(matrices: Floats, rank: int) -> Floats:
    """(m, 3**rank, 3**rank): the Kronecker power of each (3, 3) matrix."""
    power = matrices
    for done in range(1, rank):
        size = 3 ** (done + 1)
        power = np.einsum("gij,gkl->gikjl", power, matrices).reshape(-1, size, size)
    return power


def _reduced_echelon(matrix: Floats) -> Floats:
    """The rows that are not zero, each with a leading 1 that is alone in its column."""
    matrix, rank = matrix.copy(), 0
    for column in range(matrix.shape[1]):
        pivot = rank + int(np.abs(matrix[rank:, column]).argmax())
        if abs(matrix[pivot, column]) > _ROUNDING:
            row = matrix[pivot] / matrix[pivot, column]
            matrix[pivot] = matrix[rank]
            matrix -= np.outer(matrix[:, column], row)
            matrix[rank], rank = row, rank + 1
    return matrix[:rank]


def _tidy(array: Floats) -> Floats:
    return frozen(array.round(_DECIMALS) + 0.0)

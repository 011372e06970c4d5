"""Normal forms of integer matrices, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from symfind.kernels.integers import hermite_form
from symfind.structure import Ints


@dataclass(frozen=True, eq=False)
class SmithForm:
    """`left @ matrix @ right` is diagonal, and both factors are unimodular."""

    left: Ints
    diagonal: Ints
    """The entries that are not zero: positive, and each divides the next."""
    right: Ints


def smith_form(matrix: Ints) -> SmithForm:
    height, width = matrix.shape
    # The factors ride along: the left one beside the matrix, the right one below it.
    rows = np.hstack([matrix, np.eye(height, dtype=np.int64)]).tolist()
    rows += np.eye(width, dtype=np.int64).tolist()
    diagonal: list[int] = []
    while entries := [
        (abs(rows[i][j]), i, j)
        for i in range(len(diagonal), height)
        for j in range(len(diagonal), width)
        if rows[i][j]
    ]:
        k = len(diagonal)
        _, i, j = min(entries)
        rows[k], rows[i] = rows[i], rows[k]
        for row in rows:
            row[k], row[j] = row[j], row[k]
        pivot = rows[k][k]
        for i in range(k + 1, height):
            if times := rows[i][k] // pivot:
                rows[i] = _minus(rows[i], times, rows[k])
        for j in range(k + 1, width):
            if times := rows[k][j] // pivot:
                for row in rows:
                    row[j] -= times * row[k]
        if any(rows[k][k + 1 : width]) or any(row[k] for row in rows[k + 1 : height]):
            continue  # a remainder is the next, smaller pivot
        stubborn = [r for r in rows[k + 1 : height] if any(x % pivot for x in r[k + 1 : width])]
        if stubborn:
            rows[k] = _minus(rows[k], -1, stubborn[0])
        else:
            rows[k] = [x if pivot > 0 else -x for x in rows[k]]
            diagonal.append(abs(pivot))
    left = np.array([row[width:] for row in rows[:height]], dtype=np.int64).reshape(height, height)
    return SmithForm(left, np.array(diagonal, dtype=np.int64), np.array(rows[height:]))


def hermite_basis(vectors: Iterable[Sequence[int]], period: int) -> Ints:
    """The Hermite normal form of the lattice that `period` times Z³ spans with some vectors."""
    return hermite_form(np.array(list(vectors), dtype=np.int64).reshape(-1, 3) % period, period)


def _minus(row: list[int], times: int, other: list[int]) -> list[int]:
    return [x - times * y for x, y in zip(row, other, strict=True)]


def whole(values: np.ndarray) -> Ints:
    """Floats that are whole numbers but for rounding, as integers."""
    return np.rint(values).astype(np.int64)


def adjugate(matrix: np.ndarray) -> np.ndarray:
    """The inverse of a (3, 3) matrix times its determinant. Exact for integers."""
    (a, d, g), (b, e, h), (c, f, i) = matrix.tolist()
    entries = (e * i - f * h, f * g - d * i, d * h - e * g, c * h - b * i, a * i - c * g)
    return np.array([*entries, b * g - a * h, b * f - c * e, c * d - a * f, a * e - b * d]).reshape(
        3, 3
    )


def determinant(matrix: np.ndarray) -> float:
    """Of a (3, 3) matrix. Exact for integers."""
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


def inverse(matrix: np.ndarray) -> np.ndarray:
    """Of a (3, 3) matrix. For integers, however skewed, each entry is the nearest float."""
    return adjugate(matrix) / determinant(matrix)


def unimodular_inverse(matrix: Ints) -> Ints:
    return adjugate(matrix) if determinant(matrix) > 0 else -adjugate(matrix)

"""`kpoints`."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any, Unpack

from symfind.analyses.kpoints import KPoints, irreducible_kpoints, symmetric_mesh
from symfind.api.arguments import SearchKeywords, Source, Tolerance, symmetry_of
from symfind.errors import OptionError
from symfind.options import check_positive


def kpoints(
    structure: Source,
    tolerance: Tolerance = None,
    *,
    mesh: Sequence[int] | None = None,
    spacing: float | None = None,
    shift: bool | Sequence[int] = False,
    shift_along: str | None = None,
    time_reversal: bool = True,
    **keywords: Unpack[SearchKeywords],
) -> KPoints:
    """The irreducible points of a k-point mesh on the input's reciprocal axes, and their weights.

    Give `mesh`, three counts; or `spacing`, in 1/Å with the factor 2π as VASP's KSPACING, for the
    smallest mesh that is at least that dense and keeps the symmetry. `shift` moves the mesh off Γ
    by half a step: along all axes, or where it has a 1. `shift_along` names the axes, as in "c".
    The other arguments are those of `find_symmetry`, without the setting.
    """
    if (mesh is None) == (spacing is None):
        raise OptionError("give either a mesh, such as mesh=(8, 8, 8), or a spacing, such as 0.2")
    halves = shift_of(shift, shift_along)
    if spacing is None:
        counts = _three_whole(mesh)
        if min(counts, default=0) < 1:
            raise OptionError(f"the mesh cannot be {mesh!r}; give three whole numbers from 1")
    else:
        check_positive(spacing, "the spacing", "1/Å, such as 0.2")
    symmetry = symmetry_of(structure, tolerance, keywords, SearchKeywords)
    if spacing is not None:
        counts = symmetric_mesh(symmetry, float(spacing), halves)
    return irreducible_kpoints(symmetry, counts, halves, bool(time_reversal))


def shift_of(shift: bool | Sequence[int], along: str | None) -> tuple[int, ...]:
    """1 for each axis along which the mesh is shifted, else 0."""
    if along is not None:
        if shift is not False:
            raise OptionError("shift and shift_along do not go together; give one of them")
        if not set(axes := str(along).replace(",", "")) <= set("abc"):
            raise OptionError(f"the axes of a shift are among a, b and c, not {along!r}")
        return tuple(int(axis in axes) for axis in "abc")
    halves = (int(shift),) * 3 if isinstance(shift, bool) else _three_whole(shift)
    if not halves or not set(halves) <= {0, 1}:
        raise OptionError(f"the shift cannot be {shift!r}; give True, or three of 0 or 1")
    return halves


def _three_whole(values: Any) -> tuple[int, ...]:
    """Empty for anything else."""
    try:
        three = len(values) == 3 and all(isinstance(value, Integral) for value in values)
    except TypeError:
        three = False
    return tuple(map(int, values)) if three else ()

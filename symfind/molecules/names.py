"""The Schoenflies symbol of any finite group of rotations and reflections."""

from __future__ import annotations

import math

import numpy as np

from symfind.structure import Floats


def schoenflies_symbol(rotations: Floats) -> str:
    """Of (m, 3, 3) orthogonal matrices."""
    proper = np.linalg.det(rotations) > 0
    traces = np.trace(rotations, axis1=1, axis2=2)
    turns = int(proper.sum())
    # Past the identity, the largest trace 1 + 2 cos(2π / n) is that of the highest axis.
    cosine = (np.sort(traces[proper])[-2] - 1) / 2 if turns > 1 else 1.0
    order = round(2 * math.pi / math.acos(max(cosine, -1.0))) if turns > 1 else 1
    mirrors = int((np.abs(traces[~proper] - 1) < 1e-9).sum())
    inversion = has_inversion(rotations)

    if turns == order:
        if proper.all():
            return f"C{order}"
        if order == 1:
            return "Ci" if inversion else "Cs"
        return {0: f"S{2 * order}", 1: f"C{order}h"}.get(mirrors, f"C{order}v")
    if turns == 2 * order:
        return f"D{order}" + ("" if proper.all() else "h" if mirrors > order else "d")
    family = {3: "T", 4: "O", 5: "I"}[order]
    return family + ("" if proper.all() else "h" if inversion else "d")


def has_inversion(rotations: Floats) -> bool:
    return bool(np.abs(rotations + np.eye(3)).max(axis=(1, 2)).min() < 1e-6)

"""The reflections that a group's centrings, screws and glides extinguish."""

from __future__ import annotations

import numpy as np

from symfind.groups.operations import DENOMINATOR, OperationSet
from symfind.structure import Flags, Ints


def extinct(group: OperationSet, indices: Ints) -> Flags:
    """For (n, 3) rows h: whether some operation (W, w) has h W = h while h·w is not whole."""
    absent = np.any(indices @ group.centrings.T % DENOMINATOR, axis=1)
    cosets = group.representatives
    for rotation, translation in zip(cosets.rotations, cosets.translations, strict=True):
        if translation.any():
            kept = (indices @ rotation == indices).all(axis=1)
            absent |= kept & (indices @ translation % DENOMINATOR != 0)
    return absent

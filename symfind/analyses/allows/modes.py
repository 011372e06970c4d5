"""The optical phonons at Γ, or a molecule's vibrations, by factor-group analysis."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from symfind.analyses.allows.characters import Representation, representations
from symfind.analyses.allows.point_action import PointAction
from symfind.structure import Floats

_ROUNDING = 1e-6
_LINEAR_LABELS = {
    **{"A1": "Sigma+", "A1g": "Sigma_g+", "A2u": "Sigma_u+"},
    **{"E1": "Pi", "E1g": "Pi_g", "E1u": "Pi_u"},
}
"""From the labels in C6v and D6h, which stand in for the groups of linear molecules."""


@dataclass(frozen=True)
class Mode:
    """The vibrations of one irreducible representation."""

    label: str
    dimension: int
    count: int
    """How many frequencies it has, each `dimension`-fold."""
    raman: bool
    infrared: bool
    raman_components: tuple[str, ...]
    """Those of its Raman tensors that need not vanish, on the standard axes: `xx`, `xy`."""
    infrared_axes: tuple[str, ...]
    """The standard axes along which it has a dipole."""


def modes_of(action: PointAction) -> tuple[Mode, ...]:
    rotations, frame = action.rotations, action.label_frame
    # An atom that stays in place adds the trace of the rotation. Translations of the whole are no
    # vibrations, and nor are its turns, which are axial vectors.
    characters = (action.unmoved - 1) * np.einsum("gii->g", rotations)
    turns = np.einsum("ki,gij,kj->g", action.free_turns, rotations, action.free_turns)
    characters = characters - np.linalg.det(rotations) * turns
    linear = len(action.free_turns) == 2
    return tuple(
        _mode(_LINEAR_LABELS[kind.label] if linear else kind.label, kind, count, rotations)
        for kind in representations(frame @ rotations @ frame.T)
        if (count := kind.times_in(characters))
    )


def _mode(label: str, kind: Representation, count: int, rotations: Floats) -> Mode:
    """A component is active if projecting it onto the representation leaves anything."""
    vector = np.einsum("g,gii->i", kind.characters, rotations)
    square = np.einsum("g,gii,gjj->ij", kind.characters, rotations, rotations)
    square += np.einsum("g,gij,gji->ij", kind.characters, rotations, rotations)
    pairs = [*((i, i) for i in range(3)), *itertools.combinations(range(3), 2)]
    components = tuple("xyz"[i] + "xyz"[j] for i, j in pairs if square[i, j] > _ROUNDING)
    axes = tuple("xyz"[i] for i in range(3) if vector[i] > _ROUNDING)
    return Mode(label, kind.dimension, count, bool(components), bool(axes), components, axes)

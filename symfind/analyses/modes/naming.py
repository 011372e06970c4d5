"""A mode as it is reported: its k-point, its size, and the group that it alone would leave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from symfind.analyses.modes.action import Action
from symfind.analyses.modes.decomposition import Distortion, Part, parts_of
from symfind.analyses.paths.letters import letter_of
from symfind.analyses.paths.path import band_path
from symfind.lattice.normal_forms import inverse
from symfind.lattice.reduction import least
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats, Species, Structure

_FROZEN_IN = 0.05
"""Å. The largest displacement in the structure that shows a mode's group: too small to reach
another structure, and far above the tolerance."""
_OPTIONS = Options(tolerance=_FROZEN_IN / 1000, magnetic=False)
_LEAST_SHARE = 0.001
"""Of a mode's squared amplitude. A species with less is not said to move."""
_SHIFTS = np.array(list(product(range(-2, 3), repeat=3)))
"""On a reduced basis, one of these takes any k into the first zone."""


@dataclass(frozen=True)
class DistortionMode:
    """The displacements that belong to one irreducible representation of the parent's group."""

    k: tuple[float, ...] | None
    """One vector of the star, on the parent's conventional reciprocal axes. None in a molecule."""
    k_label: str | None
    """`GAMMA`, `X`, `R`. None for a point that has no letter."""
    dimension: int
    """Of the order parameter: the real dimension of the representation, over the whole star."""
    amplitude: float
    """Å: the root of the summed squared displacements in the child's primitive cell."""
    species: tuple[str, ...]
    """Those that it moves, the one with the largest share of the squared amplitude first."""
    number: int | None
    symbol: str | None
    group: str
    """What this mode alone would leave, for a person and whatever the kind."""


def modes_of(
    distortion: Distortion, parent: Symmetry, axes: Floats, names: Sequence[str]
) -> tuple[DistortionMode, ...]:
    """Largest first. `axes` are the parent's conventional vectors on its primitive ones, and
    `names` the species of its primitive atoms."""
    modes = []
    for part in parts_of(distortion):
        k = None if parent.kind == "molecule" else _shown(part.k, distortion.parent, axes)
        label = None if k is None else _letter(k, parent)
        alone = analyse(_frozen_in(part, distortion, parent.kind), _OPTIONS)
        group = alone.number, alone.symbol, alone.group_name
        moved = _moved(part, [names[atom] for atom in distortion.atoms.tolist()])
        modes.append(DistortionMode(k, label, part.dimension, part.amplitude, moved, *group))
    return tuple(modes)


def _moved(part: Part, names: list[str]) -> tuple[str, ...]:
    species, kinds = np.unique(names, return_inverse=True)
    shares = np.bincount(kinds, (part.displacements**2).sum(axis=1)) / part.amplitude**2
    order = np.argsort(-shares.round(6), kind="stable")
    return tuple(species[order[shares[order] >= _LEAST_SHARE]].tolist())


def _shown(k: Floats, action: Action, axes: Floats) -> tuple[float, ...]:
    """Of the star's shortest vectors, that with the fewest signs and the largest first entries."""
    nearby = k - np.rint(k) + _SHIFTS
    lengths = np.linalg.norm(nearby @ inverse(action.lattice).T, axis=1)
    star = (nearby[lengths <= lengths.min() * (1 + 1e-9)] @ action.on_waves).reshape(-1, 3)
    star = (np.vstack([star, -star]) @ axes.T).round(9) + 0.0
    return tuple(star[least([(star < 0).sum(axis=1), *-star.T])[0]].tolist())


def _letter(k: tuple[float, ...], parent: Symmetry) -> str | None:
    if parent.kind != "layer":
        return letter_of(np.array(k), parent)
    # A layer's letters are those of its band path, whose points lie in the first zone as k does.
    assert parent.setting_used and parent.transformation_matrix is not None
    star = np.array(k) @ parent.setting_used.operations.rotations @ parent.transformation_matrix
    for label, point in band_path(parent).points.items():
        if np.abs(np.vstack([star, -star]) - point).max(axis=1).min() < 1e-6:
            return label.partition("_")[0]
    return None


def _frozen_in(part: Part, distortion: Distortion, kind: str) -> Structure:
    """The parent with this mode alone."""
    parent, atoms = distortion.parent, distortion.atoms
    steps = part.displacements * (_FROZEN_IN / np.linalg.norm(part.displacements, axis=1).max())
    points = (parent.positions[atoms] + distortion.cells) @ parent.lattice + steps
    lattice = np.eye(3) if kind == "molecule" else distortion.supercell @ parent.lattice
    species = tuple(Species.pure(f"X{number + 1}") for number in range(parent.types.max() + 1))
    periodic = kind != "molecule", kind != "molecule", kind == "crystal"
    return Structure(lattice, points @ inverse(lattice), parent.types[atoms], species, periodic)

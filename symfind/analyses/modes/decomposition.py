"""From the displacements in a supercell to their part in each irreducible representation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symfind.analyses.modes.action import Action, Complexes
from symfind.analyses.modes.representations import (
    SmallRepresentations,
    is_real,
    operations_taking,
    small_representations,
)
from symfind.lattice.normal_forms import hermite_basis, inverse
from symfind.structure import Floats, Ints

FAINTEST = 1e-4
"""Å. A weaker mode is the rounding of a file."""


@dataclass(frozen=True, eq=False)
class Distortion:
    """Row j: the parent's atom `atoms[j]` in the cell `cells[j]` moves by `displacements[j]`."""

    parent: Action
    supercell: Ints
    """The child's primitive vectors on the parent's, as rows. The rows fill this cell."""
    atoms: Ints
    cells: Ints
    displacements: Floats
    """Cartesian, on `parent.lattice`."""


@dataclass(frozen=True, eq=False)
class Part:
    """The displacements in one physically irreducible representation: a real one, or a complex
    one together with its conjugate."""

    k: Floats
    """On the reciprocal axes of the parent's primitive cell."""
    dimension: int
    displacements: Floats

    @property
    def amplitude(self) -> float:
        return float(np.linalg.norm(self.displacements))


def parts_of(distortion: Distortion) -> list[Part]:
    """Largest first. They are orthogonal, and add up to the distortion but for the faintest."""
    supercell, parent = distortion.supercell, distortion.parent
    # The waves that repeat with the supercell: its reciprocal lattice, modulo the parent's.
    steps = hermite_basis(supercell.T.tolist(), len(distortion.atoms) // len(parent.positions))
    left = np.indices(steps.diagonal().tolist()).reshape(3, -1).T @ inverse(supercell).T % 1
    parts: list[Part] = []
    while len(left):
        k = left[0]
        gaps = left[:, None] - k @ parent.on_waves
        reaching = np.abs(gaps - np.rint(gaps)).max(axis=2) < 1e-9
        in_star = reaching.any(axis=1)
        parts += _parts_in_star(distortion, left[in_star], reaching[in_star].argmax(axis=1))
        gaps = left[:, None] + left[in_star]  # the waves of -k are the conjugates of these
        left = left[~in_star & (np.abs(gaps - np.rint(gaps)).max(axis=2).min(axis=1) > 1e-9)]
    return sorted(parts, key=lambda part: -part.amplitude)


def _parts_in_star(distortion: Distortion, arms: Floats, carriers: Ints) -> Iterator[Part]:
    """Operation `carriers[i]` takes the first arm to arm i. The supercell has no other arms."""
    parent, atoms, k = distortion.parent, distortion.atoms, arms[0]
    count = len(parent.positions)
    phases = np.exp(2j * np.pi * (arms @ distortion.cells.T))[:, :, None]
    by_atom = (distortion.displacements / phases)[:, atoms.argsort()]
    waves = by_atom.reshape(len(arms), count, -1, 3).mean(axis=2)
    if np.linalg.norm(waves) * (2 * len(atoms) / count) ** 0.5 < FAINTEST:
        return
    small = small_representations(parent, k)
    fields = np.zeros((len(small.dimensions), len(atoms), 3), complex)
    samples = np.zeros((len(small.dimensions), count, 3), complex)  # the strongest wave of each
    for arm, carrier, wave, phase in zip(arms, carriers.tolist(), waves, phases, strict=True):
        for which, piece in enumerate(_pieces(parent, small, parent.undo(carrier, wave, arm))):
            fields[which] += parent.apply(np.array([carrier]), piece, arm)[0, atoms] * phase
            if np.linalg.norm(piece) > np.linalg.norm(samples[which]):
                samples[which] = piece

    reversing = operations_taking(parent, k, -k)[:1]
    star = len(parent) // len(small.operations)
    for which, field in enumerate(fields):
        conjugate = -1  # in another star
        if len(reversing):
            turned = parent.apply(reversing, samples[which], -k)[0].conj()
            conjugate = int(np.linalg.norm(_pieces(parent, small, turned), axis=(1, 2)).argmax())
        if conjugate > which:
            continue  # it comes with its conjugate
        doubled = conjugate != which or not is_real(parent, small, which)
        dimension = star * small.dimensions[which] * (1 + doubled)
        part = Part(k, dimension, field.real * (1 + (conjugate != which)))
        if part.amplitude >= FAINTEST:
            yield part


def _pieces(parent: Action, small: SmallRepresentations, wave: Complexes) -> Complexes:
    """(representations, n, 3): the part of a wave in each."""
    return np.einsum("rg,gjx->rjx", small.projectors, parent.apply(small.operations, wave, small.k))

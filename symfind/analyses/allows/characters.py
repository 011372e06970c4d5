"""The real irreducible representations of any finite point group, with Mulliken's labels.

A pair of complex representations counts as one real one, E. The rotations must be given in the
frame of `frames.py`: z is the principal axis, and x the axis or mirror line that defines B1.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.structure import Floats

_ROUNDING = 1e-6
_INVERSION = -np.eye(3)
_HORIZONTAL_MIRROR = np.diag([1.0, 1.0, -1.0])
_TETRAHEDRAL_ORDER, _OCTAHEDRAL_ORDER = 12, 24


@dataclass(frozen=True, eq=False)
class Representation:
    label: str
    characters: Floats
    """(m,), one for each rotation."""

    @property
    def dimension(self) -> int:
        return round(self.characters.max())

    def times_in(self, characters: Floats) -> int:
        """How often it occurs in the representation with these (m,) characters."""
        return round(float(self.characters @ characters / (self.characters @ self.characters)))


def representations(rotations: Floats) -> list[Representation]:
    """Of (m, 3, 3) orthogonal matrices, in the order of the usual character tables."""
    for central, even, odd in (_INVERSION, "g", "u"), (_HORIZONTAL_MIRROR, "'", "''"):
        if np.abs(rotations - central).max(axis=(1, 2)).min() < _ROUNDING:
            # The group is its proper half times {1, central}, and so are its representations.
            hands = np.sign(np.linalg.det(rotations))
            proper = np.where(hands[:, None, None] > 0, rotations, rotations @ central)
            halves = _characters(proper, len(rotations) // 2)
            return [
                Representation(label + parity, characters * factor)
                for parity, factor in ((even, 1.0), (odd, hands))
                for label, characters in halves.items()
            ]
    return [Representation(*entry) for entry in _characters(rotations, len(rotations)).items()]


def _characters(rotations: Floats, order: int) -> dict[str, Floats]:
    """For a group of that order without inversion or horizontal mirror; matrices may repeat."""
    if np.abs(rotations[:, 2, 2]).min() > 1 - _ROUNDING:
        return _axial(rotations, order)
    # Td is O, once each improper operation is multiplied by the inversion.
    proper = rotations * np.sign(np.linalg.det(rotations))[:, None, None]
    return _cubic(proper, order) if order <= _OCTAHEDRAL_ORDER else _icosahedral(proper)


def _axial(rotations: Floats, order: int) -> dict[str, Floats]:
    """In the xy plane an operation turns by θ, or reflects in the line at θ/2 from x."""
    signs = np.sign(np.linalg.det(rotations[:, :2, :2]))
    angles = np.arctan2(rotations[:, 1, 0], rotations[:, 0, 0])
    dihedral = bool((signs < 0).any())
    turns = order // 2 if dihedral else order
    found = {"A": np.ones(len(rotations))}
    if turns % 2 == 0:
        found["B"] = np.cos(turns / 2 * angles)
    if dihedral:
        found = {
            label + digit: characters * factor
            for label, characters in found.items()
            for digit, factor in (("1", 1.0), ("2", signs))
        }
    if dihedral and turns == 2 and (np.linalg.det(rotations) > 0).all():
        # D2 has three axes alike. B1, B2 and B3 are symmetric under those along z, y and x.
        return {"A": found["A1"], "B1": found["A2"], "B2": found["B2"], "B3": found["B1"]}
    waves = range(1, (turns + 1) // 2)
    for wave in waves:
        found[f"E{wave}" if len(waves) > 1 else "E"] = (1 + signs) * np.cos(wave * angles)
    return found


def _cubic(rotations: Floats, order: int) -> dict[str, Floats]:
    """The rotations of a cube permute its axes, and the lesser representations follow from that."""
    permutations = np.abs(rotations)
    same, parities = np.ones(len(rotations)), np.linalg.det(permutations)
    double, vector = np.einsum("gii->g", permutations) - 1, np.einsum("gii->g", rotations)
    if order == _TETRAHEDRAL_ORDER:
        return {"A": same, "E": double, "T": vector}
    return {"A1": same, "A2": parities, "E": double, "T1": vector, "T2": vector * parities}


def _icosahedral(rotations: Floats) -> dict[str, Floats]:
    """The spherical harmonics s, p, d, f and g are A, T1, H, T2 + G and G + H."""
    angles = np.arccos(np.clip((np.einsum("gii->g", rotations) - 1) / 2, -1, 1))
    s, p, d, f, g = 2 * np.cumsum(np.cos(np.outer(range(5), angles)), axis=0) - 1
    return {"A": s, "T1": p, "T2": f - g + d, "G": g - d, "H": d}

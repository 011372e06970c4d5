"""The lattices of Quantum ESPRESSO: `ibrav`, and the space groups of `crystal_sg`."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from symfind.errors import ReadError, StructureError
from symfind.formats.options import rows_from_cosines
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats

_H = 0.5
_CENTRED = {
    # Each vector on the axes of the conventional cell, as in the documentation of pw.x.
    # Its older versions had (1/2, -1/2, 0) and (1/2, 1/2, 0) for -13.
    2: ((-_H, 0, _H), (0, _H, _H), (-_H, _H, 0)),
    3: ((_H, _H, _H), (-_H, _H, _H), (-_H, -_H, _H)),
    -3: ((-_H, _H, _H), (_H, -_H, _H), (_H, _H, -_H)),
    7: ((_H, -_H, _H), (_H, _H, _H), (-_H, -_H, _H)),
    9: ((_H, _H, 0), (-_H, _H, 0), (0, 0, 1)),
    -9: ((_H, -_H, 0), (_H, _H, 0), (0, 0, 1)),
    91: ((1, 0, 0), (0, _H, -_H), (0, _H, _H)),
    10: ((_H, 0, _H), (_H, _H, 0), (0, _H, _H)),
    11: ((_H, _H, _H), (-_H, _H, _H), (-_H, -_H, _H)),
    13: ((_H, 0, -_H), (0, 1, 0), (_H, 0, _H)),
    -13: ((_H, _H, 0), (-_H, _H, 0), (0, 0, 1)),
}
_COSINES = {5: "444", -5: "444", 12: "004", 13: "004", -12: "050", -13: "050", 14: "456"}
"""Which `celldm` holds the cosines of α, β and γ; 0 for a right angle."""
_IBRAV = {
    **{"aP": 14, "mP": 12, "mC": 13, "oP": 8, "oC": 9, "oF": 10, "oI": 11},
    **{"tP": 6, "tI": 7, "hP": 4, "hR": 5, "cP": 1, "cF": 2, "cI": 3},
}
_HEXAGONAL_AXES = np.array([[1, -1, 0], [0, 1, -1], [1, 1, 1]])
"""On rhombohedral axes, in the obverse setting."""


def lattice_of(ibrav: int, celldm: Sequence[float]) -> Floats:
    """(3, 3) in the unit of `celldm[0]`, from the six `celldm`."""
    if ibrav not in (*_IBRAV.values(), -5, -12, *_CENTRED):
        raise ReadError(f"ibrav = {ibrav} is no lattice of pw.x; correct it")
    cosines = [celldm[int(k) - 1] if k != "0" else 0.0 for k in _COSINES.get(ibrav, "000")]
    if not all((-0.5 if abs(ibrav) == 5 else -1) < cosine < 1 for cosine in cosines):
        raise StructureError("the cell is flat: its cosines span no volume; correct them")
    if abs(ibrav) == 5:
        return celldm[0] * _rhombohedral(celldm[3], about_z=ibrav > 0)
    b, c = (1, 1) if abs(ibrav) <= 3 else (1, celldm[2]) if abs(ibrav) <= 7 else celldm[1:3]
    if not min(b, c) > 0:
        raise ReadError(f"ibrav = {ibrav} needs each edge; add celldm(2), celldm(3), B or C")
    conventional = rows_from_cosines(1.0, b, c, *((0.0, 0.0, -0.5) if ibrav == 4 else cosines))
    return celldm[0] * (_centring(ibrav) @ conventional)


def celldm_of(ibrav: int, lattice: Floats) -> list[float]:
    """The inverse of `lattice_of`, for a lattice that has the form of this `ibrav`."""
    conventional = inverse(_centring(ibrav)) @ lattice
    lengths = np.linalg.norm(conventional, axis=1)
    a, b, c = conventional / lengths[:, None]
    celldm = [lengths[0], lengths[1] / lengths[0], lengths[2] / lengths[0], 0.0, 0.0, 0.0]
    for place, cosine in zip(_COSINES.get(ibrav, "000"), (b @ c, a @ c, a @ b), strict=True):
        if place != "0":
            celldm[int(place) - 1] = cosine
    return celldm


def rhombohedral_celldm(a: float, ratio: float) -> list[float]:
    """From the hexagonal a and c/a."""
    square = 3 + ratio * ratio
    return [a * math.sqrt(square) / 3, 0.0, 0.0, 1 - 4.5 / square, 0.0, 0.0]


def _centring(ibrav: int) -> Floats:
    return np.array(_CENTRED.get(ibrav, np.eye(3)))


def _rhombohedral(cosine: float, about_z: bool) -> Floats:
    x, y, z = map(math.sqrt, ((1 - cosine) / 2, (1 - cosine) / 6, (1 + 2 * cosine) / 3))
    if about_z:
        return np.array([[x, -y, z], [0.0, 2 * y, z], [-x, -y, z]])
    u, v = (z - 2 * math.sqrt(2) * y) / math.sqrt(3), (z + math.sqrt(2) * y) / math.sqrt(3)
    return np.array([[u, v, v], [v, u, v], [v, v, u]])


def setting_of(number: int, unique_b: bool, origin: int, rhombohedral: bool) -> Setting:
    """The setting in which pw.x takes the positions of `crystal_sg`."""
    if not 1 <= number <= 230:
        raise ReadError("crystal_sg needs a space_group from 1 to 230; add it to &system")
    settings = SPACE_GROUPS.of_number(number)
    first = settings[0]
    if first.bravais_lattice[0] == "m" and not unique_b:
        # With c as the unique axis, the centred face is B and the glide is along b.
        choice = {7: "c3", 9: "-c1", 13: "c3", 14: "c3", 15: "-c1"}.get(number)
        choices = [choice] if choice else ["c", "c2"]
    else:
        choices = [str(origin), "R" if rhombohedral else "H"]
    return next((setting for setting in settings if setting.choice in choices), first)


def ibrav_of(setting: Setting) -> int:
    ibrav = 91 if setting.centring == "A" else _IBRAV[setting.bravais_lattice]
    return -ibrav if setting.choice.startswith("b") else ibrav


def primitive_vectors(setting: Setting) -> Floats:
    """(3, 3): the vectors of the setting's `ibrav`, on the setting's own axes."""
    return inverse(_HEXAGONAL_AXES) if setting.centring == "R" else _centring(ibrav_of(setting))

"""What ASE's reader of Quantum ESPRESSO input lacks: `ibrav`, labels and their moments."""

from __future__ import annotations

import math
import re
from itertools import takewhile

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import from_spherical
from symfind.formats.options import rows_from_cosines
from symfind.formats.words import number_in
from symfind.structure import Floats

_BOHR = 0.529177210903
_COMMENT = re.compile(r"[!#].*")
_IBRAV = re.compile(r"(?i)\bibrav\s*=\s*([-+]?\d+)\s*,?")
_PARAMETER = re.compile(
    r"(?i)\b(celldm\s*\(\s*\d\s*\)|[abc]|cos(?:ab|ac|bc))\s*=\s*([^\s,/]+)\s*,?"
)
_CARD_NAME = re.compile(r"(?i)\b(?:atomic_[a-z]+|cell_parameters|k_points)\b")
_FORTRAN_NUMBER = re.compile(r"(?<![\w.])(\d+\.?\d*|\.\d+)[dD]([-+]?\d+)\b")
_NON_COLLINEAR = re.compile(r"(?i)\bnoncolin\s*=\s*\.?t")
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
Rows = list[list[float]]


class EspressoInput:
    def __init__(self, text: str) -> None:
        text = _CARD_NAME.sub(lambda name: name[0].upper(), _COMMENT.sub("", text))
        self._text = _FORTRAN_NUMBER.sub(r"\1e\2", text)
        self.labels = self._first_words("ATOMIC_POSITIONS", columns=4)
        self.warnings: tuple[str, ...] = ()
        stated, listed = self._setting("nat"), len(self.labels)
        if "crystal_sg" in text.lower():
            raise ReadError("crystal_sg lists only a part of the atoms; use the run's output")
        if not stated or not 0 < stated <= listed:
            raise ReadError(
                f"nat is {'missing' if stated is None else f'{stated:g}'}, and ATOMIC_POSITIONS "
                f"lists {listed} atoms; the file is cut short, or nat is wrong"
            )
        if stated < listed:
            self.labels = self.labels[: int(stated)]
            self.warnings = (f"more positions follow the {stated:g} of nat; they were left out",)

    @property
    def plain_text(self) -> str:
        return _with_explicit_cell(self._text)

    @property
    def moments(self) -> Floats | None:
        """The starting magnetizations. ASE gives one to each element, where pw.x has a species."""
        if "starting_magnetization" not in self._text.lower():
            return None
        names = ("starting_magnetization", "angle1", "angle2")
        of_species = {
            label.lower(): [self._setting(rf"{name}\s*\(\s*{k}\s*\)") or 0.0 for name in names]
            for k, label in enumerate(self._first_words("ATOMIC_SPECIES", columns=3), 1)
        }
        table = np.array([of_species.get(label.lower(), [0.0] * 3) for label in self.labels])
        if not _NON_COLLINEAR.search(self._text):
            return table[:, 0].copy()
        return from_spherical(table)

    def _setting(self, name: str) -> float | None:
        found = re.search(rf"(?i)\b{name}\s*=\s*([^\s,/]+)", self._text)
        return number_in(found[1]) if found else None

    def _first_words(self, card: str, columns: int) -> list[str]:
        lines = self._text.partition(card)[2].split("\n")[1:]
        rows = filter(None, map(str.split, lines))
        own = takewhile(lambda row: len(row) >= columns and not _CARD_NAME.match(row[0]), rows)
        return [row[0] for row in own]


def _with_explicit_cell(text: str) -> str:
    """With `ibrav = 0`, its length in `celldm(1)`, and the vectors in units of that."""
    stated = _IBRAV.search(text)
    given = {re.sub(r"\W", "", key.lower()): number_in(x) for key, x in _PARAMETER.findall(text)}
    ibrav, a = int(stated[1]) if stated else 0, given.get("a")
    if a:
        given["celldm1"] = a / _BOHR
        given["celldm2"], given["celldm3"] = ((given.get(edge) or 0) / a for edge in "bc")
        cosines = ("cosbc", "cosac", "cosab") if ibrav == 14 else ("cosab", "cosac", "cosab")
        given |= {f"celldm{place}": given.get(name) for place, name in enumerate(cosines, 4)}
    if not ibrav and not a:
        return text
    length, *shape = (given.get(f"celldm{place}") or 0.0 for place in range(1, 7))
    text = _IBRAV.sub(f"ibrav = 0, celldm(1) = {length!r}\n", _PARAMETER.sub("\n", text))
    if not ibrav:
        return text
    if length <= 0:
        raise ReadError(f"ibrav = {ibrav} needs the lattice constant; add celldm(1) or A")
    rows = "".join(" ".join(map(repr, row)) + "\n" for row in _vectors(ibrav, *shape))
    return f"{text}\nCELL_PARAMETERS alat\n{rows}"


def _vectors(ibrav: int, b: float, c: float, fourth: float, fifth: float, sixth: float) -> Rows:
    if abs(ibrav) == 5:
        return _rhombohedral(fourth, about_z=ibrav > 0)
    if ibrav not in (1, 4, 6, 8, 12, -12, 14, *_CENTRED):
        raise ReadError(f"ibrav = {ibrav} is no lattice of pw.x; correct it")
    b, c = (1, 1) if abs(ibrav) <= 3 else (1, c) if abs(ibrav) <= 7 else (b, c)
    alpha, beta, gamma = {
        4: (0, 0, -0.5),
        12: (0, 0, fourth),
        13: (0, 0, fourth),
        -12: (0, fifth, 0),
        -13: (0, fifth, 0),
        14: (fourth, fifth, sixth),
    }.get(ibrav, (0, 0, 0))
    conventional = rows_from_cosines(1.0, b, c, alpha, beta, gamma)
    return (np.array(_CENTRED.get(ibrav, np.eye(3))) @ conventional).tolist()


def _rhombohedral(cosine: float, about_z: bool) -> Rows:
    x, y, z = map(math.sqrt, ((1 - cosine) / 2, (1 - cosine) / 6, (1 + 2 * cosine) / 3))
    if about_z:
        return [[x, -y, z], [0.0, 2 * y, z], [-x, -y, z]]
    u, v = (z - 2 * math.sqrt(2) * y) / math.sqrt(3), (z + math.sqrt(2) * y) / math.sqrt(3)
    return [[u, v, v], [v, u, v], [v, v, u]]

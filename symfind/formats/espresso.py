"""What ASE's reader of Quantum ESPRESSO input lacks: a cell given by `ibrav`, and the labels."""

from __future__ import annotations

import math
import re

from symfind.errors import ReadError
from symfind.formats.words import number_in

_BOHR = 0.529177210903
_COMMENT = re.compile(r"[!#].*")
_IBRAV = re.compile(r"(?i)\bibrav\s*=\s*([-+]?\d+)\s*,?")
_PARAMETER = re.compile(
    r"(?i)\b(celldm\s*\(\s*\d\s*\)|[abc]|cos(?:ab|ac|bc))\s*=\s*([^\s,/]+)\s*,?"
)
_POSITIONS = re.compile(r"(?is)ATOMIC_POSITIONS[^\n]*\n(.*)")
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
_PRIMITIVE = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
Rows = list[list[float]]


def labels(text: str) -> list[str]:
    """The first word of each line that can be an atom's."""
    card = _POSITIONS.search(_COMMENT.sub("", text))
    found = []
    for words in filter(None, map(str.split, card[1].split("\n") if card else ())):
        if len(words) < 4:
            break
        found.append(words[0])
    return found


def with_explicit_cell(text: str) -> str:
    """With `ibrav = 0`, its length in `celldm(1)`, and the vectors in units of that."""
    text = _COMMENT.sub("", text)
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
    sine = math.sqrt(1 - gamma**2)
    slant = (alpha - beta * gamma) / sine
    height = math.sqrt(1 - beta**2 - slant**2)
    columns = ((1, b * gamma, c * beta), (0, b * sine, c * slant), (0, 0, c * height))
    return [
        [float(sum(n * x for n, x in zip(row, column, strict=True))) for column in columns]
        for row in _CENTRED.get(ibrav, _PRIMITIVE)
    ]


def _rhombohedral(cosine: float, about_z: bool) -> Rows:
    x, y, z = map(math.sqrt, ((1 - cosine) / 2, (1 - cosine) / 6, (1 + 2 * cosine) / 3))
    if about_z:
        return [[x, -y, z], [0.0, 2 * y, z], [-x, -y, z]]
    u, v = (z - 2 * math.sqrt(2) * y) / math.sqrt(3), (z + math.sqrt(2) * y) / math.sqrt(3)
    return [[u, v, v], [v, u, v], [v, v, u]]

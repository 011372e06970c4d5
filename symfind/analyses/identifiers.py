"""Which of a frame's values still hold once its atoms have moved, or its cell has changed."""

from __future__ import annotations

import re
from collections.abc import Mapping

from symfind.structure import Scalar

_RESULT = re.compile(
    r"(?i)energ|enthalp|entrop|force|stress|virial|pressure|hessian|dipole|polari[sz]|gap|fermi"
    r"|(?<![a-z])(?:e|e0|e(?:tot|pot|kin|hull|form)|toten|pe|ke|fmax|grad(?:ients?)?|f[xyz]?)"
    r"(?![a-z0-9])"
)
_OF_THE_CELL = re.compile(
    r"(?i)space_?group|unit_cell|occupancy|n(?:um)?_?(?:atoms|sites)|volume|magmom"
)
_CONDITION = re.compile(
    r"(?i)(?:.*[_.-])?(?:id|index|frame|step|time(?:step)?|t|temp(?:erature)?|charge|weight)"
)
_STARTS_AS_NUMBER = re.compile(r"\s*[-+]?\.?\d")


def identifiers(info: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """Names, codes and counters. A result of a calculation belongs to the atoms as they were.

    Results go by too many names to list, so a real number stays only if it is known to be none.
    """
    return {key: value for key, value in info.items() if _identifies(key, value)}


def names_result(key: str) -> bool:
    """Whether a value or a per-atom array of this name is an energy, a force or the like."""
    return bool(_RESULT.search(key))


def _identifies(key: str, value: Scalar) -> bool:
    if _OF_THE_CELL.fullmatch(key):
        return False
    if isinstance(value, float):
        return bool(_CONDITION.fullmatch(key))
    is_word = isinstance(value, str) and not _STARTS_AS_NUMBER.match(value)
    return is_word or key.lower().endswith("_id") or not names_result(key)

"""A frame's own values, as scalars that JSON can hold."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from symfind.analyses.identifiers import names_result
from symfind.structure import Scalar

_LARGEST_INTEGER = 2**63 - 1
"""Readers of JSON refuse or round a larger one. It is a code, and is kept as text."""
_INTEGER = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,18})")
_REAL = re.compile(r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9](?=[eEdD]))(?:[eEdD][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"(?i)[-+]?(?:nan|inf|infinity)")
_TRUTH = {"T": True, "F": False} | {
    spelling(str(truth)): truth
    for truth in (True, False)
    for spelling in (str, str.lower, str.upper)
}
_NAMES = ("formula", "element", "species", "symbol", "name")
"""The ends of keys whose value is text, even if it is `F` for fluorine."""


def scalars(values: Mapping[Any, Any]) -> dict[str, Scalar]:
    """Those of an object's values that are text, a truth value or a finite number."""
    found: dict[str, Scalar] = {}
    for key, value in values.items():
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if not (isinstance(key, str) and key.isprintable()):
            continue
        if isinstance(value, bool):
            found[key] = value
        elif isinstance(value, str):
            found[key] = str(value)
        elif isinstance(value, int):
            found[key] = int(value) if abs(value) <= _LARGEST_INTEGER else str(value)
        elif isinstance(value, float) and math.isfinite(value):
            found[key] = float(value)
    return found


def scalar_in(key: str, text: str) -> Scalar | None:
    """What a file's text stands for. None for a result that is NaN or infinite.

    A code such as `007` or `12e345` stays text, so that it can be joined to the user's own data.
    """
    if _INTEGER.fullmatch(text) and abs(whole := int(text)) <= _LARGEST_INTEGER:
        return whole
    if _REAL.fullmatch(text):
        real = float(text.lower().replace("d", "e"))
        return real if math.isfinite(real) else text
    if text in _TRUTH and not key.lower().endswith(_NAMES):
        return _TRUTH[text]
    return None if _NOT_FINITE.fullmatch(text) and names_result(key) else text

"""Coordinate triplets such as `-y,x-y,z+1/3`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from symfind.errors import SymbolError
from symfind.structure import Floats

_TERM = re.compile(r"([+-]?)(?:(\d+\.?\d*|\.\d+)(?:/(\d+))?)?\*?([xyz]?)(?:/(\d+))?", re.ASCII)


def parse_triplet(text: str) -> tuple[Floats, Floats]:
    """The (3, 3) matrix W and the (3,) shift w of `W (x, y, z) + w`."""
    parts = "".join(text.lower().split()).strip("'\"()").split(",")
    rows = [_parse_component(part) for part in parts]
    if len(rows) != 3 or None in rows:
        raise SymbolError(f"{text!r} is not a coordinate triplet such as '-x,y+1/2,z'")
    table = np.array(rows)
    return table[:, :3], table[:, 3]


@lru_cache(maxsize=1024)
def _parse_component(text: str) -> tuple[float, ...] | None:
    row = [0.0] * 4
    terms = re.findall(r"[+-]?[^+-]+|[+-]", text)
    for term in terms:
        parts = _TERM.fullmatch(term)
        if not parts or not (parts[2] or parts[4]):
            return None
        sign, size, divisor, axis, late_divisor = parts.groups()
        below = float(divisor or 1) * float(late_divisor or 1)
        if not below:
            return None
        row["xyz".index(axis) if axis else 3] += float(sign + (size or "1")) / below
    return tuple(row) if terms and np.isfinite(row).all() else None


def format_triplet(
    rotation: np.ndarray | Sequence[Sequence[float]],
    translation: np.ndarray | Sequence[float],
    digits: int = 6,
    divide_last: bool = False,
) -> str:
    """The triplet of (W, w). Numbers that are no simple fraction get `digits` decimals.

    Half of y is `1/2y`, as programs parse it. People read that as 1/(2y), so for them
    `divide_last` writes `y/2`.
    """
    rows, shifts = np.asarray(rotation).tolist(), np.asarray(translation).tolist()
    return ",".join(
        _format_component(*row, shift, digits, divide_last)
        for row, shift in zip(rows, shifts, strict=True)
    )


def triplet(rows: list[list[float]], shifts: list[float]) -> str:
    """`format_triplet` for lists. A record has dozens, and few of their components are new."""
    (x, y, z), (u, v, w) = rows, shifts
    return f"{_component(*x, u)},{_component(*y, v)},{_component(*z, w)}"


@lru_cache(maxsize=4096)
def _component(x: float, y: float, z: float, shift: float) -> str:
    return _format_component(x, y, z, shift, 6, False)


@lru_cache(maxsize=4096)
def _format_component(
    x: float, y: float, z: float, shift: float, digits: int, divide_last: bool
) -> str:
    text = ""
    for value, axis in ((x, "x"), (y, "y"), (z, "z"), (shift, "")):
        size = _format_size(abs(value), digits)
        if size != "0":
            factor, stroke, below = size.partition("/") if divide_last else (size, "", "")
            factor = "" if axis and factor == "1" else factor
            text += ("-" if value < 0 else "+") + factor + axis + stroke + below
    return text.removeprefix("+") or "0"


def _format_size(size: float, digits: int) -> str:
    for below in (1, 2, 3, 4, 6, 8, 12, 16, 24):
        above = round(size * below)
        if abs(size - above / below) < 0.5 * 10.0**-digits:
            return f"{above}/{below}" if below > 1 else str(above)
    return f"{size:.{digits}f}".rstrip("0").rstrip(".")

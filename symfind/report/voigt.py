"""The allowed form of a tensor, as the matrix that books print."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import TYPE_CHECKING

from symfind.report.text import wrapped

if TYPE_CHECKING:
    from symfind.analyses.allows.tensors import Tensor, TensorKind

_ROUNDING = 1e-9
_MOST_DENOMINATOR = 12
_INDENT = "    "


def voigt_form(kind: TensorKind, tensor: Tensor) -> list[str]:
    """A dot is a zero. An entry that is more than ± another is spelled out below the matrix."""
    relations: dict[str, str] = {}
    matrix = []
    for subscripts, entries in zip(kind.subscripts, tensor.voigt.transpose(1, 2, 0), strict=True):
        cells = []
        for subscript, factors in zip(subscripts, entries.tolist(), strict=True):
            text = _sum(factors, tensor.components) or "."
            if not text.removeprefix("-").isalnum() and text != ".":
                name = f"{kind.letter}{subscript}"
                relations[name], text = text, name
            cells.append(text)
        matrix.append(cells)
    width = len(kind.letter) + 4
    lines = [_INDENT[2:] + " ".join(f"{cell:>{width}}" for cell in cells) for cells in matrix]
    for name, text in relations.items():
        lines += wrapped(text, f"{_INDENT}{name} = ")
    return lines


def _sum(factors: Sequence[float], names: Sequence[str]) -> str:
    """`-e11`, `(C11 - C12)/2`, or with decimals if a factor is no simple fraction."""
    terms = {name: x for name, x in zip(names, factors, strict=True) if abs(x) > _ROUNDING}
    fractions = [Fraction(x).limit_denominator(_MOST_DENOMINATOR) for x in terms.values()]
    simple = all(abs(f - x) < _ROUNDING for f, x in zip(fractions, terms.values(), strict=True))
    divisor = lcm(*(fraction.denominator for fraction in fractions)) if simple else 1
    text = ""
    for name, factor in terms.items():
        size = f"{abs(factor) * divisor:.4g} "
        text += f" {'-' if factor < 0 else '+'} {'' if size == '1 ' else size}{name}"
    text = text[3:] if text.startswith(" +") else text.replace(" - ", "-", 1)
    if divisor == 1:
        return text
    return f"({text})/{divisor}" if len(terms) > 1 else f"{text}/{divisor}"

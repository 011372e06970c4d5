"""Slips in published files that have only one reading."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symfind.formats.words import number_in, quoted

_PLAIN = re.compile(r"(?:[-+]?\d*+\.?\d++(?:\(\d+\))?\n|[-+]?\d++\.?\n)*+")
"""Usual numbers, one a line."""
# A number, and after it only what is left of an uncertainty, a unit or the end of a sentence.
_SLIP = re.compile(
    r"""(?x) ([-+]?) ([0-9]*|[Oo]) (?: (?:\.\.?|,) ([0-9]*) )? ([eE][-+]?[0-9]+)?
    (?: [(\[]+ [0-9.]* [)\]]* )* (?: Å | A | ° | deg )? [.,;:*)]*"""
)
_LONGEST_NUMBER = 40
_WORD = re.compile(r"[A-Za-z]{2,}[.,:;]?")


def with_numbers_mended(tag: str, values: list[str], warnings: list[str]) -> list[str]:
    """With `3.39(7).`, `0,25`, `0..25` and `O.25` as the numbers that they must mean."""
    if _PLAIN.fullmatch("\n".join(values) + "\n"):
        return values
    mended = [value if number_in(value) is not None else _mended(value) for value in values]
    if mended != values:
        slip, number = next(pair for pair in zip(values, mended, strict=True) if len(set(pair)) > 1)
        warnings.append(f"{quoted(slip)} in {tag} is no number, and was read as {number}")
    return mended


def _mended(word: str) -> str:
    found = _SLIP.fullmatch(word) if len(word) < _LONGEST_NUMBER else None
    if not found:
        return word
    sign, whole, decimals, exponent = (part or "" for part in found.groups())
    if not (whole.isdigit() or decimals):
        return word
    return f"{sign}{whole if whole.isdigit() else 0}{'.' * bool(decimals)}{decimals}{exponent}"


def start_of_prose(rows: Sequence[Sequence[str]], width: int) -> int:
    """Where sentences start that follow a loop's whole rows; past the end if there are none."""
    start = len(rows)
    for place in range(len(rows) - 1, 0, -1):
        if _is_prose(rows[place]):
            start = place
        elif not all(map(_WORD.fullmatch, rows[place])):
            break
    return start if sum(map(len, rows[:start])) % width == 0 else len(rows)


def _is_prose(words: Sequence[str]) -> bool:
    if len(words) == 1:
        return words[0].lower() == "end"
    plain = sum(word.islower() and _WORD.fullmatch(word) is not None for word in words)
    return plain >= 2 and sum(number_in(word) is not None for word in words) < 3

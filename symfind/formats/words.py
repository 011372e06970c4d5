"""Numbers as programs and people write them, and excerpts for messages."""

from __future__ import annotations

import re

_FORTRAN = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[dD]|\*\^)([-+]?\d+)|(.*\.\d+)([-+]\d{3})")
_UNCERTAINTY = re.compile(r"\([\d.]*\)?$")


def number_in(word: str) -> float | None:
    """The value of `0.25`, `2.5D-1`, `0.25(3)` or `1/4`; None for anything else."""
    try:
        return None if "_" in word else float(word)
    except ValueError:
        pass
    if parts := _FORTRAN.fullmatch(word[:100]):
        word = "e".join(filter(None, parts.groups()))
    above, slash, below = _UNCERTAINTY.sub("", word).partition("/")
    try:
        return float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None


def leading_numbers(words: list[str]) -> list[float]:
    """The values of the words before the first that is no number."""
    values = []
    for word in words:
        if (value := number_in(word)) is None:
            break
        values.append(value)
    return values


def is_count(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 30


def quoted(text: str) -> str:
    """A short, printable excerpt of a file."""
    text = " ".join(text[:400].split())
    return repr(text if len(text) <= 40 else text[:37] + "...")


def cause_of(error: Exception) -> str:
    """What another library's error says, in one short line."""
    return " ".join(str(error).split())[:120] or type(error).__name__


def listed(names: list[str]) -> str:
    """The first few of some labels."""
    shown = ", ".join(name[:20] for name in names[:4])
    return shown + (f" and {len(names) - 4} more" if len(names) > 4 else "")

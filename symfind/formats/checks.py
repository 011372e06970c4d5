"""Signs that a file does not hold what it seems to. Each gives a warning, or None."""

from __future__ import annotations

import re

_DECIMALS = re.compile(r"\.(\d*)")
_LAST_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(?:\.(\d*))?\Z")
_MISSING_DIGITS = 3
"""A last number that lacks this many of the decimals of its neighbours was cut."""
_LONGEST_LINE = 400


def cut_off(text: str) -> str | None:
    """For a text that stops, with no line end, in a number far shorter than those before it.

    `text` may be only the end of a file.
    """
    line = text[-_LONGEST_LINE:].rpartition("\n")[2]
    last = _LAST_NUMBER.search(line)
    if last is None:
        return None
    before = [len(digits) for digits in _DECIMALS.findall(line[: last.start()])][-2:]
    if len(before) < 2 or before[0] != before[1]:
        return None
    earlier = text[-2 * _LONGEST_LINE :].split("\n")[-2:-1]
    # A whole number may be a column of its own, such as a type; the line above tells.
    words, above = line.split(), "".join(earlier).split()
    if last[1] is None and not (len(above) >= len(words) and "." in above[len(words) - 1]):
        return None
    if len(last[1] or "") + _MISSING_DIGITS > before[0]:
        return None
    return f"the file seems cut off in its last number, {last[0]}; check that it is whole"

"""Fortran namelists."""

from __future__ import annotations

import re

from symfind.errors import ReadError
from symfind.formats.rows import CutShortError, Word, is_true, repeat_in
from symfind.formats.words import number_in, quoted

_ITEM = re.compile(
    r"(?P<name>[A-Za-z]\w*+)\s*+(?:\((?P<index>[^()=]{0,40})\)\s*+)?=|(?P<end>/|[&$]end)|[^\s,/=]+",
    re.IGNORECASE,
)
_MOST_VALUES = 1000
"""Of one repeat. No array that bears on a structure is longer."""


class Namelist:
    """The settings of one group. A scalar is the element 1 of an array; the last setting counts."""

    def __init__(self, text: str, group: str) -> None:
        """`text` has no comments, and nothing inside its quotes."""
        start = re.search(rf"(?i)[&$]{group}\b", text)
        if start is None:
            raise ReadError(f"there is no &{group} namelist; add it, or check --input-format")
        self._values: dict[tuple[str, int], str] = {}
        name, index = "", 1
        for item in _ITEM.finditer(text, start.end()):
            if item["end"]:
                return
            if item["name"]:
                first = re.match(r"\s*([0-9]{1,6})", item["index"] or "")
                name, index = item["name"].lower(), int(first[1]) if first else 1
                continue
            times, value = repeat_in(item[0])
            for _ in range(min(times, _MOST_VALUES)):
                self._values[name, index] = Word.at(value, item.end() - len(value))
                index += 1
        raise CutShortError(f"the / that ends &{group}")

    def word(self, name: str, index: int = 1) -> str | None:
        return self._values.get((name, index))

    def has(self, name: str) -> bool:
        return any(known == name for known, _ in self._values)

    def number(self, name: str, index: int = 1) -> float:
        """0 if it is not set."""
        word = self.word(name, index)
        value = 0.0 if word is None else number_in(word)
        if value is None or not abs(value) < 1e9:
            raise ReadError(f"{name} is {quoted(str(word))}; give a number")
        return value

    def flag(self, name: str, default: bool = False) -> bool:
        word = self.word(name)
        return default if word is None else is_true(word)

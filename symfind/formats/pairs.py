"""The `key=value` pairs of a comment line, as extended XYZ spells them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from symfind.formats.info import scalar_in
from symfind.formats.words import number_in
from symfind.structure import Scalar

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_PAIR = re.compile(
    rf"""(?x) (?<![^\s,;]) ( [^\s=",;]++ | {_STRING} ) \s*+ =
    (?: \s++ (?! (?: [^\s="]++ | {_STRING} ) = ) )?+  # in `a= b=1`, a is empty
    ( {_STRING} | '[^']*+' | \{{[^{{}}]*+\}} | \[ (?: [^\[\]]++ | \[[^\[\]]*+\] )*+ \] | \S*+ )
    | (?<!\\) {_STRING}"""
)
_ESCAPE = re.compile(r"\\(.)")
_BARE = re.compile(r"[^\s=\"',;\[\]{}\\]+")
_JSON = "_JSON "
"""How ASE marks a value that is a table or a list."""


class Pair(NamedTuple):
    key: str
    value: str
    """Without its quotes or brackets."""
    text: str
    """The whole pair, as it stands in the line."""
    bracketed: bool

    @property
    def json(self) -> str | None:
        return self.value.removeprefix(_JSON) if self.value.startswith(_JSON) else None

    @property
    def is_scalar(self) -> bool:
        """Not an array, which may also be numbers or truth values in quotes."""
        if " " not in self.value and not self.bracketed:
            return True
        words = self.value.split()
        listed = len(words) > 1 and all(w in ("T", "F") or number_in(w) is not None for w in words)
        return not (self.bracketed or listed or self.json)


def pairs_in(line: str) -> Iterator[Pair]:
    """Whatever else the line holds is free text, and is passed over."""
    for found in _PAIR.finditer(line):
        key, value = found.groups()
        if key:
            bracketed = value[:1] + value[-1:] in ("[]", "{}")
            plain = value[1:-1] if bracketed else _unquoted(value)
            yield Pair(_unquoted(key), plain, found[0], bracketed)


def _unquoted(word: str) -> str:
    if len(word) < 2 or word[0] != word[-1] or word[0] not in "\"'":
        return word.rstrip(",;")  # as in CP2K's `i = 5, time = 2.5, E = -17.1`
    inner = word[1:-1]
    return _ESCAPE.sub(lambda m: "\n" if m[1] == "n" else m[1], inner) if "\\" in inner else inner


def info_of(pairs: Iterable[Pair]) -> dict[str, Scalar]:
    values = ((pair.key, scalar_in(pair.key, pair.value)) for pair in pairs if pair.is_scalar)
    return {key: value for key, value in values if value is not None and key.isprintable()}


def pairs_text(info: Mapping[str, Scalar]) -> str:
    return " ".join(f"{_word(key)}={_word(value)}" for key, value in info.items())


def _word(value: Scalar) -> str:
    if isinstance(value, bool):
        return "FT"[value]
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    if _BARE.fullmatch(text):
        return text
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'

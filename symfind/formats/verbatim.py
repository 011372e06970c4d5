"""A file as it is, so that some of its words can be replaced and all else kept, byte for byte."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

TYPOGRAPHY = str.maketrans("−–‐‑‘’“”\xa0", "----''\"\" ")
"""A word processor's signs, quotes and spaces, to plain ones."""
INVISIBLE = "\ufeff\u200b"
_SAME_LENGTH = TYPOGRAPHY | str.maketrans(INVISIBLE + "\0\x1a\r", "    \n")


class Change(NamedTuple):
    start: int
    end: int
    text: str


class Verbatim(NamedTuple):
    text: str
    """A byte that the encoding lacks is a surrogate."""
    encoding: str

    @property
    def plain(self) -> str:
        """For a parser: plain characters and `\\n` as line ends, with each word in its place."""
        return self.text.replace("\r\n", " \n").translate(_SAME_LENGTH)

    @property
    def data(self) -> bytes:
        return self.text.encode(self.encoding, "surrogateescape")

    def changed(self, changes: Iterable[Change]) -> Verbatim:
        line_end = "\r\n" if "\r\n" in self.text else "\n"
        parts, done = [], 0
        for start, end, text in sorted(changes):
            parts += [self.text[done:start], text.replace("\n", line_end)]
            done = end
        return self._replace(text="".join([*parts, self.text[done:]]))

"""The values of a data block, as ASE parses them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from symfind.formats.cif.blocks import Block
from symfind.formats.cif.normalizing import UNKNOWN, normalized
from symfind.formats.startup import defer_slow_imports
from symfind.formats.words import number_in

_MARKUP = re.compile(r" #|[~^]")
"""What ASE would take for a comment, a subscript or a superscript."""


class Tags:
    """Names are in lower case, with `_` for a dot. Of several names, the first known one counts."""

    def __init__(self, block: Block) -> None:
        columns, self.warnings, self.unread = normalized(block)
        known = {tag: values for tag, values in columns.items() if not UNKNOWN.issuperset(values)}
        triplets = {tag: known.pop(tag) for tag in list(known) if tag.endswith("xyz")}
        self._columns = _parsed(known)
        self._columns |= {tag: _parsed_triplets(tuple(values)) for tag, values in triplets.items()}

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def column(self, *names: str) -> Sequence[str]:
        """Empty if no value is known."""
        for name in names:
            if name in self._columns:
                return self._columns[name]
        return ()

    def text(self, *names: str) -> str | None:
        for value in self.column(*names):
            if value not in UNKNOWN:
                return value
        return None

    def number(self, *names: str) -> float | None:
        text = self.text(*names)
        return None if text is None else number_in(text.partition(" ")[0])


def _parsed(columns: Mapping[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    """Each tag goes to ASE on its own, with every value in quotes."""
    defer_slow_imports()
    from ase.io.cif import parse_block

    entries = [
        f"loop_\n{tag}\n'" + "'\n'".join(values) + "'" if values[1:] else f"{tag} '{values[0]}'"
        for tag, values in columns.items()
    ]
    lines = _MARKUP.sub(" ", "\n".join(entries)).split("\n")
    block = parse_block(lines[::-1], "data_")  # it takes lines from the end
    return {tag: block[tag] if values[1:] else [block[tag]] for tag, values in columns.items()}


@lru_cache(maxsize=256)
def _parsed_triplets(values: tuple[str, ...]) -> tuple[str, ...]:
    """They are most of a small file's values, and the files of one database repeat them."""
    return tuple(_parsed({"_xyz": values})["_xyz"])

"""The values of a data block, as ASE parses them."""

from __future__ import annotations

import io
from collections.abc import Iterator

from symfind.formats.cif.blocks import Block
from symfind.formats.cif.normalizing import UNKNOWN, normalized
from symfind.formats.startup import defer_slow_imports
from symfind.formats.words import number_in


class Tags:
    """Names are in lower case, with `_` for a dot. Of several names, the first known one counts."""

    def __init__(self, block: Block) -> None:
        defer_slow_imports()
        from ase.io.cif import parse_cif

        text, self.warnings = normalized(block)
        self._columns = next(parse_cif(io.StringIO(text)))

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._columns if self.column(name))

    def column(self, *names: str) -> list[str]:
        """Empty if no value is known."""
        for name in names:
            values = self._columns.get(name, ())
            if any(value not in UNKNOWN for value in values):
                return values
        return []

    def text(self, *names: str) -> str | None:
        return next((value for value in self.column(*names) if value not in UNKNOWN), None)

    def number(self, *names: str) -> float | None:
        return number_in((self.text(*names) or "").partition(" ")[0])

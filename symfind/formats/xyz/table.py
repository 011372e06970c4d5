"""The rows of an XYZ frame, as named columns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError
from symfind.formats.elements import NUMBERS, LabelReader, symbol_of
from symfind.formats.words import is_count, number_in, quoted
from symfind.structure import Floats

PLAIN = "species:S:1:pos:R:3"
_SPECIES = ("species", "element", "symbols", "z", "numbers", "type")
_POSITIONS = ("pos", "positions", "position")
_WIDEST = 10_000
_LARGEST_INTEGER = 2**63


class _Column(NamedTuple):
    name: str
    kind: str
    """S, R, I or L: text, real, integer or logical."""
    start: int
    end: int


class _Layout(NamedTuple):
    species: _Column
    positions: _Column
    others: tuple[_Column, ...]
    kinds: str
    """One for each word of a row."""


class Table(NamedTuple):
    names: Sequence[str]
    """The word for each atom's species."""
    cartesian: Floats
    """(n, 3), in Å."""
    arrays: dict[str, np.ndarray]
    """The other columns, one row an atom."""
    has_more: bool = False
    """Whether the rows have columns that were passed over."""


def read_table(
    rows: Sequence[str], properties: str | None, first_line: int, warnings: list[str]
) -> Table:
    """`properties` names the columns, as in extended XYZ."""
    if not rows:
        raise ReadError("there are no atoms: the count is 0; correct it")
    words = [row.split() for row in rows]
    layout = _layout(PLAIN if properties is None else properties)
    has_more = len(words[0]) > len(layout.kinds)
    if has_more and properties is None:
        words = _without_leading_columns(words, warnings)
    try:
        table = _table(words, layout)
    except (ValueError, OverflowError):
        mended = [_mended(row, layout.kinds, first_line + k) for k, row in enumerate(words)]
        table = _table(mended, layout)
    return table._replace(has_more=True) if has_more else table


@lru_cache(maxsize=16)
def _layout(text: str) -> _Layout:
    fields = text.split(":")
    names, kinds, widths = fields[::3], [kind.upper() for kind in fields[1::3]], fields[2::3]
    valid = len(fields) % 3 == 0 and set(kinds) <= set("SRIL") and all(map(is_count, widths))
    if not valid or len(set(names)) < len(names) or not 0 < sum(map(int, widths)) < _WIDEST:
        raise ReadError(f"Properties={quoted(text)} is not understood; write it like {PLAIN}")
    columns, letters = [], ""
    for name, kind, width in zip(names, kinds, map(int, widths), strict=True):
        is_position = name.lower() in _POSITIONS and kind in "RI" and width == 3
        name, kind = ("pos", "R") if is_position else (name, kind)
        columns += [_Column(name, kind, len(letters), len(letters) + width)] * bool(width)
        letters += kind * width
    named = {(column.name.lower(), column.end - column.start): column for column in columns[::-1]}
    positions = named.get(("pos", 3))
    species = next((named[name, 1] for name in _SPECIES if (name, 1) in named), None)
    if positions is None or positions.kind != "R":
        raise ReadError("Properties names no column of positions; add pos:R:3")
    if species is None:
        raise ReadError("Properties names no column of species; add species:S:1")
    others = tuple(column for column in columns if column not in (species, positions))
    return _Layout(species, positions, others, letters)


def _table(words: list[list[str]], layout: _Layout) -> Table:
    """Raises ValueError unless every row is complete, and its numbers are plain."""
    if min(map(len, words)) < len(layout.kinds):
        raise ValueError
    place = layout.species.start
    names = [row[place] for row in words]
    if layout.species.name.lower() == "type":  # a number there counts the kinds of atom
        names = ["X" + name if is_count(name) else name for name in names]
    arrays = {column.name: _array(words, column) for column in layout.others}
    return Table(names, _array(words, layout.positions), arrays)


def _array(words: list[list[str]], column: _Column) -> np.ndarray:
    _, kind, start, end = column
    cells = chain.from_iterable([row[start:end] for row in words])
    values: np.ndarray
    if kind == "R":
        values = np.array(list(map(float, cells)))
    elif kind == "I":
        values = np.array(list(map(int, cells)), np.int64)
    elif kind == "L":
        values = np.array([word.lstrip(".")[:1] in ("T", "t", "1") for word in cells])
    else:
        values = np.array(list(cells), object)
    return values if end - start == 1 else values.reshape(-1, end - start)


def _mended(words: list[str], kinds: str, line: int) -> list[str]:
    """The row with plain numbers, or the reason why it cannot be read."""
    row = " ".join(words)
    if (len(words) < len(kinds) or words[0].endswith(",")) and row.count(",") == len(kinds) - 1:
        words = row.replace(",", " ").split()
    if len(words) < len(kinds):
        raise ReadError(
            f"line {line} has {len(words)} columns where {len(kinds)} are needed: {quoted(row)}; "
            "complete it"
        )
    return [_plain(word, kind, line) for word, kind in zip(words, kinds, strict=False)]


def _plain(word: str, kind: str, line: int) -> str:
    if kind not in "RI":
        return word
    value = number_in(word)
    if value is None or (kind == "I" and not (abs(value) < _LARGEST_INTEGER and value % 1 == 0)):
        raise ReadError(
            f"line {line} has {quoted(word)} in place of "
            f"{'a number' if kind == 'R' else 'an integer'}; correct it"
        )
    return repr(value if kind == "R" else int(value))


def _without_leading_columns(words: list[list[str]], warnings: list[str]) -> list[list[str]]:
    """Rows that were pasted from a program may have other columns before x."""
    if min(map(len, words)) < 5:
        return words
    columns, meanings = list(zip(*words, strict=False)), []
    counted = columns[0] == tuple(map(str, range(1, len(words) + 1)))
    if counted and all(word.isalnum() and _element(word) for word in columns[1]):
        columns, meanings = columns[1:], ["the atoms' numbers"]
    numeric = [all(number_in(word) is not None for word in column) for column in columns[1:6]]
    # More numbers than these are a vector after z, such as a normal mode.
    if numeric in ([True] * 4, [True] * 4 + [False]):
        charges = [NUMBERS.get(_element(name) or "") for name in columns[0]]
        if list(map(number_in, columns[1])) == charges:
            meanings.append("nuclear charges")
            del columns[1]
        elif not any("." in word for word in columns[1]) and all(
            "." in word for word in chain(*columns[2:5])
        ):
            meanings.append("codes, such as those of frozen atoms")
            del columns[1]
    if not meanings:
        return words
    warnings.append(f"the numbers before x were taken for {' and '.join(meanings)}")
    return list(map(list, zip(*columns, strict=True)))


def _element(name: str) -> str | None:
    return symbol_of(name) or LabelReader(()).element(name)

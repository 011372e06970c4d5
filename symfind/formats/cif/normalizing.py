"""A data block in the plain form that ASE's parser reads rightly.

Given a file as it is, that parser drops a row with a surplus value, stops at two tags on a line
or at an apostrophe in a label, and takes a comment for part of a number. It also spends most of
its time on reflections and bonds, which are left out here.
"""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import accumulate, chain
from typing import NamedTuple

from symfind.errors import ReadError
from symfind.formats.cif.blocks import Block
from symfind.formats.cif.items import Item, Tag, items_in
from symfind.formats.cif.slips import start_of_prose, with_numbers_mended
from symfind.formats.words import quoted

UNKNOWN = frozenset(("?", ".", ""))
_VECTOR_TAG = re.compile(
    r"(_atom_site_(?:fract|cartn))_xyz|(_atom_site_moment_(?:crystalaxis|cartn))"
)
_PLACES = re.compile("fract|cartn|xyz|axis")
_X = "_atom_site_fract_x"


class Normalized(NamedTuple):
    columns: dict[str, list[str]]
    """The values of each tag that bears on the structure or names it."""
    warnings: list[str]
    unread: str | None
    """The first other tag that has a value."""


def normalized(block: Block) -> Normalized:
    warnings: list[str] = []
    columns: dict[str, list[str]] = {}
    layouts: set[frozenset[str]] = set()
    unread = None
    for item in items_in(block):
        unread = unread or _first_unread(item)
        if not item.wanted:
            continue
        found = _columns(item, warnings)
        layout = frozenset(found)
        if item.looped and layout in layouts:  # a table that goes on in a second loop
            found = {tag: columns[tag] + values for tag, values in found.items()}
        elif not layout.isdisjoint(columns) and (_X not in found or _X in columns):
            structural = any(tag.structural for tag in item.tags)
            found = _not_yet_given(found, columns, warnings if structural else [])
            layout = frozenset(found)
        columns |= found
        layouts.add(layout)
    return Normalized(columns, warnings, unread)


def _first_unread(item: Item) -> str | None:
    for tag in item.tags:
        if not (tag.wanted or tag.derived) and (item.looped or item.rows[0][0] not in UNKNOWN):
            return tag.name
    return None


def _not_yet_given(
    found: dict[str, list[str]], columns: dict[str, list[str]], warnings: list[str]
) -> dict[str, list[str]]:
    """Of a repeated tag, the first known value counts."""
    fresh = {}
    for tag, values in found.items():
        earlier = columns.get(tag, [])
        if UNKNOWN.issuperset(earlier):
            fresh[tag] = values
        elif values != earlier and values[0] not in UNKNOWN and tag != "_atom_site_label":
            warnings.append(f"{tag} is given twice, with different values; the first was used")
    return fresh


def _columns(item: Item, warnings: list[str]) -> dict[str, list[str]]:
    """The wanted ones. Of a tag that a loop has twice, the first column counts."""
    if not item.looped:  # `P 21/c` is often written without its quotes
        return _column(item.tags[0], [" ".join(item.rows[0])], warnings)
    # A fault in a table of names must not cost the structure.
    structural = any(tag.structural for tag in item.tags)
    rows = _whole_rows(_without_prose(item, warnings), warnings) if structural else item.rows
    values, width = list(chain.from_iterable(rows)), len(item.tags)
    columns: dict[str, list[str]] = {}
    for place, tag in enumerate(item.tags):
        if tag.wanted and tag.name not in columns and place < len(values):
            columns |= _column(tag, values[place::width], warnings)
    return columns


def _column(tag: Tag, values: list[str], warnings: list[str]) -> dict[str, list[str]]:
    """One column, or three for one of vectors such as `[0 0 0.5]`."""
    if not tag.numeric:
        return {tag.name: values}
    if not (vector := _VECTOR_TAG.fullmatch(tag.name)):
        return {tag.name: with_numbers_mended(tag.name, values, warnings)}
    rows = [[v] * 3 if v in UNKNOWN else v.strip("[]").replace(",", " ").split() for v in values]
    for row, value in zip(rows, values, strict=True):
        if len(row) != 3:
            raise ReadError(f"{quoted(value)} in {tag.name} is no vector; write it like [0 0 0.5]")
    return {
        f"{vector[1] or vector[2]}_{axis}": with_numbers_mended(tag.name, list(column), warnings)
        for axis, column in zip("xyz", zip(*rows, strict=True), strict=True)
    }


def _without_prose(item: Item, warnings: list[str]) -> Item:
    if not any(_PLACES.search(tag.name) for tag in item.tags):
        return item
    end = start_of_prose(item.rows, len(item.tags))
    if end == len(item.rows):
        return item
    text = quoted(" ".join(item.rows[end]))
    warnings.append(f"the text from line {item.lines[end]} on is no row, and was left out: {text}")
    return replace(item, rows=item.rows[:end], lines=item.lines[:end])


def _whole_rows(item: Item, warnings: list[str]) -> list[list[str]]:
    """Rows may span lines or share one. Where that does not come out even, a line is a row."""
    width = len(item.tags)
    if set(map(len, item.rows)) == {width}:
        return item.rows
    triplet = next((k for k, tag in enumerate(item.tags) if tag.name.endswith("xyz")), None)
    rows = item.rows if triplet is None else [_rejoined(row, triplet, width) for row in item.rows]
    lengths = [len(row) for row in rows]
    ends = list(accumulate(lengths))
    if ends[-1] % width == 0 and _in_step(lengths, ends, width):
        return rows
    uneven = [place for place, length in enumerate(lengths) if length != width]
    fault = (
        f"line {item.lines[uneven[0]]} has {lengths[uneven[0]]} values where its loop has "
        f"{width} tags"
    )
    if ends[-1] % width and _in_step(lengths, ends, width) and (len(rows) > 1 or ends[-1] < width):
        raise ReadError(
            f"the last row of the loop with {item.tags[0].name} is incomplete at line "
            f"{item.lines[-1]}; the file is cut short, or a value is missing"
        )
    if len(set(lengths)) > 1 or not _ends_loosely(item.tags, min(*lengths, width)):
        if ends[-1] % width == 0:
            return rows
        raise ReadError(f"{fault}: {quoted(' '.join(rows[uneven[0]]))}; correct it")
    warnings.append(f"{fault}, and so have the others; the columns were read from the left")
    return [(row + ["?"] * width)[:width] for row in rows]


def _in_step(lengths: list[int], ends: list[int], width: int) -> bool:
    """Whether every line holds whole rows, or a part of one."""
    return all(
        (end - length) // width == (end - 1) // width or end % width == length % width == 0
        for length, end in zip(lengths, ends, strict=True)
    )


def _ends_loosely(tags: list[Tag], filled: int) -> bool:
    """Whether a structure can do without the columns past the first few."""
    return not any(tag.numeric or _PLACES.search(tag.name) for tag in tags[filled:])


def _rejoined(row: list[str], place: int, width: int) -> list[str]:
    """A line with one triplet that blanks have cut up, as `2 -x, y + 1/2, z` is."""
    end = place + 1 + len(row) - width
    if len(row) > width and 2 <= "".join(row[place:end]).count(",") <= 3:
        return [*row[:place], "".join(row[place:end]), *row[end:]]
    return row

"""A data block in the plain form that ASE's parser reads rightly.

Given a file as it is, that parser drops a row with a surplus value, stops at two tags on a line
or at an apostrophe in a label, and takes a comment for part of a number. It also spends most of
its time on reflections and bonds, which are left out here.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, repeat
from typing import NamedTuple

from symfind.errors import ReadError
from symfind.formats.cif.blocks import Block
from symfind.formats.cif.identity import BLOCK_CODE, NAMING_TAGS, OWN_LOOP
from symfind.formats.cif.slips import start_of_prose, with_numbers_mended
from symfind.formats.words import quoted

UNKNOWN = ("?", ".", "")
_WANTED = re.compile(
    r"_atom_site_(?:label|type_symbol|fract_|cartn_|occupancy|calc_flag|moment_|pdbx_pdb_model"
    r"|\w*mult)|_atom_sites_fract_tran|_cell_(?:length|angle|volume|formula|modul|wave)"
    r"|_chemical_formula_sum|(?:_symmetry_|(?:_magnetic)?_space_group)(?!.*_id$)"
    rf"|{BLOCK_CODE}|{OWN_LOOP}|{NAMING_TAGS}"
)
_DERIVED = re.compile(
    r"_audit_(?:creation|conform)|_chemical_formula|_atom_site_wyckoff|_atom_type_symbol|.*_id$"
)
"""Tags that a new file loses nothing by not having."""
_VECTOR_TAG = re.compile(
    r"(_atom_site_(?:fract|cartn))_xyz|(_atom_site_moment_(?:crystalaxis|cartn))"
)
_MAY_REPEAT = re.compile(rf"_atom_site_label$|_cell_volume|{BLOCK_CODE}|{NAMING_TAGS}")
_PLACES = re.compile("fract|cartn|xyz|axis")
_MARKUP = re.compile(r" #|[~^]")
_KEYWORD = re.compile(r"(?i)_|(?:loop|stop|global)_$|(?:data|save)_")
# A quote closes only before a blank. One that never does runs to the end of its line.
# A list in brackets is one value, also in the magnetic CIFs that do not say they are CIF 2.0.
_TOKEN = re.compile(
    r"""'(.*?)(?:'(?!\S)|$)|"(.*?)(?:"(?!\S)|$)|(\#.*)|(\[[-+\d\s.,/()]*+\](?!\S)|\S+)"""
)
_QUOTED = "\0"
"""Marks a value that was in quotes, and so is no keyword."""


@dataclass
class _Item:
    """A tag or a loop, and its values line by line."""

    looped: bool
    wanted: bool = False
    """If not, only its first row is kept."""
    tags: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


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
    for item in _items(block):
        if not item.rows:
            continue
        unread = unread or _first_unread(item)
        if not item.wanted:
            continue
        found = dict(_columns(item, warnings))
        if item.looped and frozenset(found) in layouts:  # a table that goes on in a second loop
            found = {tag: columns[tag] + values for tag, values in found.items()}
        elif "_atom_site_fract_x" not in found or "_atom_site_fract_x" in columns:
            found = _not_yet_given(found, columns, warnings)
        columns |= found
        layouts.add(frozenset(found))
    return Normalized(columns, warnings, unread)


def _first_unread(item: _Item) -> str | None:
    for tag, value in zip(item.tags, chain(item.rows[0], repeat("more")), strict=False):
        if value not in UNKNOWN and not (_WANTED.match(tag) or _DERIVED.match(tag)):
            return tag
    return None


def _not_yet_given(
    found: dict[str, list[str]], columns: dict[str, list[str]], warnings: list[str]
) -> dict[str, list[str]]:
    """Of a repeated tag, the first known value counts."""
    fresh = {}
    for tag, values in found.items():
        earlier = columns.get(tag, ["?"])
        if all(value in UNKNOWN for value in earlier):
            fresh[tag] = values
        elif values != earlier and values[0] not in UNKNOWN and not _MAY_REPEAT.match(tag):
            warnings.append(f"{tag} is given twice, with different values; the first was used")
    return fresh


def _items(block: Block) -> Iterator[_Item]:
    item = _Item(looped=False)
    for number, line in enumerate(block.text.split("\n"), block.first_line):
        if "_" not in line:  # values only
            if (item.wanted or not item.rows) and (row := _tokens(line)):
                item.rows.append([token.removeprefix(_QUOTED) for token in row])
                item.lines.append(number)
            continue
        for token in _tokens(line):
            if "_" not in token or not _KEYWORD.match(token):
                if not item.lines or item.lines[-1] != number:
                    item.rows.append([])
                    item.lines.append(number)
                item.rows[-1].append(token.removeprefix(_QUOTED))
                continue
            if token[0] != "_" or item.rows or not item.looped:
                yield item
                item = _Item(looped=token.lower() == "loop_")
            if token[0] == "_":
                item.tags.append(token.lower().replace(".", "_"))
                item.wanted = item.wanted or bool(_WANTED.match(item.tags[-1]))
    yield item


def _tokens(line: str) -> list[str]:
    if "'" not in line and '"' not in line and "#" not in line and "[" not in line:
        return line.split()
    return [
        bare or _QUOTED + (single or double).strip()
        for single, double, comment, bare in _TOKEN.findall(line)
        if not comment
    ]


def _columns(item: _Item, warnings: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The wanted ones. Of a tag that a loop has twice, the first column comes last."""
    if not item.looped:  # `P 21/c` is often written without its quotes
        values = [" ".join(item.rows[0])]
    elif any(_WANTED.match(tag) and not _MAY_REPEAT.match(tag) for tag in item.tags) or (
        "_atom_site_label" in item.tags
    ):
        values = list(chain.from_iterable(_whole_rows(_without_prose(item, warnings), warnings)))
    else:  # a fault in a table of names must not cost the structure
        values = list(chain.from_iterable(item.rows))
    for place, tag in reversed(list(enumerate(item.tags))):
        if _WANTED.match(tag):
            for name, column in _components(tag, _harmless(values[place :: len(item.tags)])):
                yield name, with_numbers_mended(name, column, warnings)


def _components(tag: str, values: list[str]) -> list[tuple[str, list[str]]]:
    """A column of vectors such as `[0 0 0.5]` stands for three columns."""
    vector = _VECTOR_TAG.fullmatch(tag)
    if not vector:
        return [(tag, values)]
    rows = [[v] * 3 if v in UNKNOWN else v.strip("[]").replace(",", " ").split() for v in values]
    for row, value in zip(rows, values, strict=True):
        if len(row) != 3:
            raise ReadError(f"{quoted(value)} in {tag} is no vector; write one such as [0 0 0.5]")
    stem = vector[1] or vector[2]
    return [(f"{stem}_{axis}", [row[k] for row in rows]) for k, axis in enumerate("xyz")]


def _harmless(values: list[str]) -> list[str]:
    """Without what ASE takes for a comment or for markup."""
    return [_MARKUP.sub(" ", v) for v in values] if _MARKUP.search("".join(values)) else values


def _without_prose(item: _Item, warnings: list[str]) -> _Item:
    if not any(map(_PLACES.search, item.tags)):
        return item
    end = start_of_prose(item.rows, len(item.tags))
    if end == len(item.rows):
        return item
    text = quoted(" ".join(item.rows[end]))
    warnings.append(f"the text from line {item.lines[end]} on is no row, and was left out: {text}")
    return replace(item, rows=item.rows[:end], lines=item.lines[:end])


def _whole_rows(item: _Item, warnings: list[str]) -> list[list[str]]:
    """Rows may span lines or share one. Where that does not come out even, a line is a row."""
    width = len(item.tags)
    if all(len(row) == width for row in item.rows):
        return item.rows
    triplet = next((k for k, tag in enumerate(item.tags) if tag.endswith("xyz")), None)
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
            f"the last row of the loop with {item.tags[0]} is incomplete at line "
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


def _ends_loosely(tags: list[str], filled: int) -> bool:
    """Whether a structure can do without the columns past the first few."""
    return not any(_PLACES.search(tag) or "occupancy" in tag for tag in tags[filled:])


def _rejoined(row: list[str], place: int, width: int) -> list[str]:
    """A line with one triplet that blanks have cut up, as `2 -x, y + 1/2, z` is."""
    end = place + 1 + len(row) - width
    if len(row) > width and 2 <= "".join(row[place:end]).count(",") <= 3:
        return [*row[:place], "".join(row[place:end]), *row[end:]]
    return row

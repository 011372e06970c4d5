"""A data block in the plain form that ASE's parser reads rightly.

Given a file as it is, that parser drops a row with a surplus value, stops at two tags on a line
or at an apostrophe in a label, and takes a comment for part of a number. It also spends most of
its time on reflections and bonds, which are left out here.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, chain

from symfind.errors import ReadError
from symfind.formats.cif.blocks import Block
from symfind.formats.words import quoted

UNKNOWN = ("?", ".", "")
_WANTED = re.compile(
    r"_atom_site_(?:label|type_symbol|fract_|cartn_|occupancy|calc_flag|moment_|pdbx_pdb_model"
    r"|\w*mult)|_atom_sites_fract_tran|_cell_(?:length|angle|formula|modul|wave)"
    r"|_chemical_formula_sum|_symmetry_|(?:_magnetic)?_space_group"
)
_KEYWORD = re.compile(r"(?i)_|(?:loop|stop|global)_$|(?:data|save)_")
# A quote closes only before a blank. One that never does runs to the end of its line.
_TOKEN = re.compile(r"""'(.*?)(?:'(?!\S)|$)|"(.*?)(?:"(?!\S)|$)|(\#.*)|(\S+)""")
_QUOTED = "\0"
"""Marks a value that was in quotes, and so is no keyword."""


@dataclass
class _Item:
    """A tag or a loop, and its values line by line."""

    looped: bool
    tags: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def normalized(block: Block) -> tuple[str, list[str]]:
    """Each tag that bears on the structure as a loop of its own; and warnings."""
    warnings: list[str] = []
    columns: dict[str, list[str]] = {}
    layouts: set[frozenset[str]] = set()
    for item in _items(block):
        if not item.rows or not any(map(_WANTED.match, item.tags)):
            continue
        found = {tag: values for tag, values in _columns(item, warnings) if _WANTED.match(tag)}
        if item.looped and frozenset(found) in layouts:  # a table that goes on in a second loop
            found = {tag: columns[tag] + values for tag, values in found.items()}
        elif "_atom_site_fract_x" not in found or "_atom_site_fract_x" in columns:
            found = _not_yet_given(found, columns, warnings)
        columns |= found
        layouts.add(frozenset(found))
    loops = (
        f"loop_\n{tag}\n" + "".join(f"'{value}'\n" for value in values)
        for tag, values in columns.items()
    )
    return "data_\n" + "".join(loops), warnings


def _not_yet_given(
    found: dict[str, list[str]], columns: dict[str, list[str]], warnings: list[str]
) -> dict[str, list[str]]:
    """Of a repeated tag, the first known value counts."""
    fresh = {}
    for tag, values in found.items():
        earlier = columns.get(tag, ["?"])
        if all(value in UNKNOWN for value in earlier):
            fresh[tag] = values
        elif values != earlier and values[0] not in UNKNOWN and tag != "_atom_site_label":
            warnings.append(f"{tag} is given twice, with different values; the first was used")
    return fresh


def _items(block: Block) -> Iterator[_Item]:
    item = _Item(looped=False)
    for number, line in enumerate(block.text.split("\n"), block.first_line):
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
    yield item


def _tokens(line: str) -> list[str]:
    if "'" not in line and '"' not in line and "#" not in line:
        return line.split()
    return [
        bare or _QUOTED + (single or double).strip()
        for single, double, comment, bare in _TOKEN.findall(line)
        if not comment
    ]


def _columns(item: _Item, warnings: list[str]) -> Iterator[tuple[str, list[str]]]:
    if item.looped:
        values = [_harmless(value) for value in chain.from_iterable(_whole_rows(item, warnings))]
    else:  # `P 21/c` is often written without its quotes
        values = [_harmless(" ".join(item.rows[0]))]
    for place, tag in reversed(list(enumerate(item.tags))):
        yield tag, values[place :: len(item.tags)]


def _harmless(value: str) -> str:
    """Without what ASE takes for a comment, for markup or for the end of a line."""
    return re.sub(r" #|[<>&\\~^]", " ", value) if not value.isalnum() else value


def _whole_rows(item: _Item, warnings: list[str]) -> list[list[str]]:
    """Rows may span lines or share one. Where that does not come out even, a line is a row."""
    width = len(item.tags)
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
    return not any(re.search("fract|cartn|xyz|axis|occupancy", tag) for tag in tags[filled:])


def _rejoined(row: list[str], place: int, width: int) -> list[str]:
    """A line with one triplet that blanks have cut up, as `2 -x, y + 1/2, z` is."""
    end = place + 1 + len(row) - width
    if len(row) > width and 2 <= "".join(row[place:end]).count(",") <= 3:
        return [*row[:place], "".join(row[place:end]), *row[end:]]
    return row

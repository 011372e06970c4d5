"""The tags and loops of a data block, and what each tag is to us."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from symfind.formats.cif.blocks import Block
from symfind.formats.cif.identity import BLOCK_CODE, NAMING_TAGS, OWN_LOOP

_STRUCTURAL = re.compile(
    r"_atom_site_(?:label|type_symbol|fract_|cartn_|occupancy|calc_flag|moment_|pdbx_pdb_model"
    r"|\w*mult)|_atom_sites_fract_tran|_cell_(?:length|angle|formula|modul|wave)"
    r"|_chemical_formula_sum|(?:_symmetry_(?!cell_setting)|(?:_magnetic)?_space_group)(?!.*_id$)"
)
_DESCRIPTIVE = re.compile(rf"_cell_volume$|{BLOCK_CODE}|{OWN_LOOP}|{NAMING_TAGS}")
_DERIVED = re.compile(
    r"_audit_(?:creation|conform)|_chemical_formula|_atom_site_wyckoff|_atom_type_symbol"
    r"|_symmetry_cell_setting|.*_id$"
)
_NUMERIC = re.compile(
    r"_cell_(?:length|angle)_|_atom_site_(?:fract_|cartn_|occupancy$)"
    r"|_atom_site_moment_(?:crystalaxis|cartn|spherical)"
)
_KEYWORD = re.compile(r"(?i)(?:loop|stop|global)_$|(?:data|save)_")
# A quote closes only before a blank. One that never does runs to the end of its line.
# A list in brackets is one value, also in the magnetic CIFs that do not say they are CIF 2.0.
_TOKEN = re.compile(
    r"""'(.*?)(?:'(?!\S)|$)|"(.*?)(?:"(?!\S)|$)|(\#.*)|(\[[-+\d\s.,/()]*+\](?!\S)|\S+)"""
)
_QUOTED = "\0"
"""Marks a value that was in quotes, and so is no keyword."""


class Tag(NamedTuple):
    name: str
    """In lower case, with `_` for a dot."""
    structural: bool
    wanted: bool
    """Whether it is read: for the structure, or to name or check it."""
    derived: bool
    """Whether it follows from the structure, so that a new file loses nothing without it."""
    numeric: bool


@dataclass(slots=True)
class Item:
    """A tag or a loop, and its values line by line."""

    looped: bool
    tags: list[Tag]
    rows: list[list[str]]
    lines: list[int]
    wanted: bool = False
    """If not, only its first row is kept."""


def items_in(block: Block) -> Iterator[Item]:
    """Those that have values."""
    item = Item(False, [], [], [])
    for number, line in enumerate(block.text.split("\n"), block.first_line):
        if "_" not in line:  # values only
            if (item.wanted or not item.rows) and (row := _tokens(line, "")):
                item.rows.append(row)
                item.lines.append(number)
            continue
        for token in _tokens(line, _QUOTED):
            is_tag = token[0] == "_"
            if not is_tag and ("_" not in token or not _KEYWORD.match(token)):
                if not item.lines or item.lines[-1] != number:
                    item.rows.append([])
                    item.lines.append(number)
                item.rows[-1].append(token.removeprefix(_QUOTED))
                continue
            if item.rows:
                yield item
            if item.rows or not (is_tag and item.looped):
                item = Item(not is_tag and token.lower() == "loop_", [], [], [])
            if is_tag:
                item.tags.append(tag := _tag(token))
                item.wanted |= tag.wanted
    if item.rows:
        yield item


@lru_cache(maxsize=4096)
def _tag(token: str) -> Tag:
    name = re.sub(r"[.~^]", "_", token.lower())
    structural = bool(_STRUCTURAL.match(name))
    wanted = structural or bool(_DESCRIPTIVE.match(name))
    return Tag(name, structural, wanted, bool(_DERIVED.match(name)), bool(_NUMERIC.match(name)))


def _tokens(line: str, mark: str) -> list[str]:
    """`mark` is put before each value that was in quotes."""
    if "'" not in line and '"' not in line and "#" not in line and "[" not in line:
        return line.split()
    return [
        bare or mark + (single or double).strip()
        for single, double, comment, bare in _TOKEN.findall(line)
        if not comment
    ]

"""What names a data block: its codes in databases and the like, as `info`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from symfind.formats.info import scalar_in
from symfind.formats.words import number_in
from symfind.structure import Scalar

if TYPE_CHECKING:
    from symfind.formats.cif.tags import Tags

BLOCK = "block"
BLOCK_CODE = "_audit_block_code"
"""Keeps the name of a block that got a suffix, so as to differ from others in its file."""
OWN_LOOP = "_symfind_info_"
"""Holds, as `key` and `value`, what no tag of the dictionaries is for."""
_CONDITIONS = r"_diffrn_ambient_(?:temperature|pressure)|_cell_measurement_(?:temperature|pressure)"
NAMING_TAGS = (
    r"(?:_database_code_\w+|_(?:cod|tcod)_database_code|_entry_id|_pd_phase_name|_journal_paper_doi"
    rf"|_chemical_name_(?:mineral|common|systematic|structure_type)|{_CONDITIONS})$"
)
"""Each gives the key of its own name, without the first underscore."""
_NAMING, _CONDITION = re.compile(NAMING_TAGS), re.compile(_CONDITIONS)


def info_of(tags: Tags, block_name: str) -> dict[str, Scalar]:
    code = tags.text(BLOCK_CODE)
    name = code if code and re.fullmatch(re.escape(code) + r"_\d+", block_name) else block_name
    info: dict[str, Scalar | None] = {BLOCK: name or None}
    for tag in filter(_NAMING.match, tags):
        text = tags.text(tag) or ""
        value = number_in(text) if _CONDITION.match(tag) else None
        info[tag[1:]] = scalar_in(tag, text if value is None else repr(value))
    for key, text in zip(tags.column(OWN_LOOP + "key"), tags.column(OWN_LOOP + "value")):  # noqa: B905
        info[key] = scalar_in(key, text)
    return {key: value for key, value in info.items() if value is not None and key.isprintable()}


def has_own_tag(key: str) -> bool:
    return key.isascii() and key.islower() and bool(_NAMING.match("_" + key))


def block_name(info: Mapping[str, Scalar]) -> str:
    """Empty if there is none that a CIF can hold."""
    name = str(info.get(BLOCK, ""))
    return name if re.fullmatch(r"[!-~]{1,70}", name) else ""

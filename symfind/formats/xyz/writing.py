"""Extended and plain XYZ."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symfind.analyses.refine import Refined
from symfind.formats.building import extras_of
from symfind.formats.carrying import title_with_info
from symfind.formats.columns import LENGTH_DIGITS, elements, one_line, one_word, rows
from symfind.formats.elements import NUMBERS
from symfind.formats.xyz.atoms import LABELS
from symfind.formats.xyz.reading import STRUCTURE_KEYS
from symfind.structure import Structure


def write(refined: Refined, name: str) -> bytes:
    structure = refined.structure
    info = {k: v for k, v in structure.info.items() if k.lower() not in STRUCTURE_KEYS}
    text = _plain_text if name == "xyz" else _extended_text
    return text(replace(structure, info=info), refined.symmetry.group_name).encode()


def _plain_text(structure: Structure, group_name: str) -> str:
    title = title_with_info(one_line(extras_of(structure).title or group_name), structure)
    positions = rows(structure.positions @ structure.lattice, LENGTH_DIGITS)
    return _frame(title, [_words(elements(structure)), positions])


def _extended_text(structure: Structure, group_name: str) -> str:
    extras = extras_of(structure)
    names = elements(structure)
    # ASE takes only elements and X as species, so any other name goes with the labels.
    symbols = [name if name in NUMBERS else "X" for name in names]
    pairs = zip(symbols, names, structure.labels or names, strict=True)
    labels = [name if symbol == "X" else label for symbol, name, label in pairs]
    arrays = {} if structure.moments is None else {extras.moments_name: structure.moments}
    arrays |= {name: array for name, array in extras.arrays.items() if array.ndim <= 2}
    if labels != symbols:
        arrays[LABELS] = np.array(labels)
    pairs_needed = extras.pairs or (structure.info and not extras.title)
    if not (any(structure.periodic) or arrays or pairs_needed):
        return _plain_text(structure, group_name)

    properties = "species:S:1:pos:R:3"
    columns = [_words(symbols), rows(structure.positions @ structure.lattice, LENGTH_DIGITS)]
    for name, array in arrays.items():
        table = array.reshape(len(structure), -1)
        kind = {"f": "R", "i": "I", "u": "I", "b": "L"}.get(table.dtype.kind, "S")
        properties += f":{name}:{kind}:{table.shape[1]}"
        if array is structure.moments:
            columns.append(rows(table, LENGTH_DIGITS))
        else:
            table = np.where(table, "T", "F") if kind == "L" else table
            columns += [_words(list(map(str, column)), " ") for column in table.T.tolist()]
    comment = [f"Properties={properties}", title_with_info(extras.pairs, structure)]
    if any(structure.periodic):
        comment.insert(0, f'Lattice="{one_line("".join(rows(structure.lattice, LENGTH_DIGITS)))}"')
    comment.append(f'pbc="{" ".join("FT"[flag] for flag in structure.periodic)}"')
    return _frame(" ".join(filter(None, comment)), columns)


def _words(values: list[str], before: str = "") -> list[str]:
    words = {value: one_word(value) for value in set(values)}
    width = max(map(len, words.values()))
    return [before + words[value].ljust(width) for value in values]


def _frame(comment: str, columns: list[list[str]]) -> str:
    atoms = ("".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))
    return f"{len(columns[0])}\n{comment}\n" + "".join(atoms)

"""Extended and plain XYZ."""

from __future__ import annotations

import numpy as np

from symfind.analyses.refine import Refined
from symfind.formats.building import extras_of
from symfind.formats.columns import LENGTH_DIGITS, elements, one_line, one_word, rows
from symfind.formats.elements import NUMBERS
from symfind.formats.xyz.reading import LABELS


def write(refined: Refined, name: str) -> bytes:
    return (plain_xyz_text if name == "xyz" else extended_xyz_text)(refined).encode()


def plain_xyz_text(refined: Refined) -> str:
    structure = refined.structure
    title = extras_of(structure).title or refined.symmetry.group_name
    positions = rows(structure.positions @ structure.lattice, LENGTH_DIGITS)
    return _frame(one_line(title), [_words(elements(structure)), positions])


def extended_xyz_text(refined: Refined) -> str:
    structure, extras = refined.structure, extras_of(refined.structure)
    names = elements(structure)
    # ASE takes only elements and X as species, so any other name goes with the labels.
    symbols = [name if name in NUMBERS else "X" for name in names]
    pairs = zip(symbols, names, structure.labels or names, strict=True)
    labels = [name if symbol == "X" else label for symbol, name, label in pairs]
    arrays = {} if structure.moments is None else {extras.moments_name: structure.moments}
    arrays |= {name: array for name, array in extras.arrays.items() if array.ndim <= 2}
    if labels != symbols:
        arrays[LABELS] = np.array(labels)
    if not (any(structure.periodic) or arrays or extras.pairs):
        return plain_xyz_text(refined)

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
    comment = [f"Properties={properties}", extras.pairs]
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

"""The classes of `unique` as a table, and the fields that it offers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symfind.report.derived import SOURCE_PARTS
from symfind.report.records import ERROR_FIELDS, Layout
from symfind.report.text import Look, counted, fixed, inert, shortened, tail

OF_SYMMETRY = ("kind", "formula", "atoms", "number", "symbol")
"""The fields that a structure's record takes from that of its symmetry."""
_COLUMNS = (
    *("file", "index", "class", "size", "representative"),
    *(*OF_SYMMETRY, "group", "energy_per_atom", "warnings"),
)
LAYOUT = Layout(
    ("schema", *_COLUMNS, "nearby", "info", *ERROR_FIELDS),
    (*_COLUMNS, *ERROR_FIELDS),
    SOURCE_PARTS,
)

_FORMULA_WIDTH = 14
_LEAST_NAME = 16


@dataclass(frozen=True)
class Listed:
    """A class: the facts of its representative, and the names of the others."""

    formula: str
    group: str
    energy_per_atom: float | None
    representative: str
    others: Sequence[str]
    remarks: str


def table(classes: Sequence[Listed], look: Look) -> Iterator[str]:
    """Line by line. With `look.complete`, each class lists its other members too."""
    energies = any(entry.energy_per_atom is not None for entry in classes)
    body = [["Class", "Size", "Formula", "Group", *["Energy/atom"] * energies]]
    for number, entry in enumerate(classes):
        energy = "" if entry.energy_per_atom is None else fixed(entry.energy_per_atom)
        formula = shortened(inert(entry.formula), _FORMULA_WIDTH)
        body += [[str(number), f"{len(entry.others) + 1:,}", formula, entry.group]]
        body[-1] += [energy] * energies
    widths = [max(map(len, column)) for column in zip(*body, strict=True)]
    starts = (
        "".join(
            f"{cell:{side}{width}}  "
            for cell, side, width in zip(row, ">><<>", widths, strict=False)
        )
        for row in body
    )
    heading = next(starts)
    room = max(_LEAST_NAME, look.width - len(heading))
    yield look.faint(heading + ("Lowest" if energies else "First")) + "\n"
    for start, entry in zip(starts, classes, strict=True):
        yield f"{start}{tail(entry.representative, room)}  {entry.remarks}".rstrip() + "\n"
        for name in entry.others if look.complete else ():
            yield " " * len(heading) + look.faint(tail(name, room)) + "\n"


def summary(classes: int, structures: int) -> str:
    return f"{counted(classes, 'class', 'classes')} among {counted(structures, 'structure')}"

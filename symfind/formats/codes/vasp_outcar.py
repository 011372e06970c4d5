"""VASP's OUTCAR."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import check_count
from symfind.formats.codes.vasp_phonons import DISPLACING, FiniteDifferences, ending_undisplaced
from symfind.formats.listing import Atom, Listing, Moment, Results, with_moments
from symfind.formats.rows import Row, Rows, starts_with_count
from symfind.formats.sources import Source
from symfind.structure import Floats

_HEADINGS = {
    "potential": r"POTCAR:",
    "total": r"number of dos.*NIONS",
    "counts": r"ions per type",
    "ibrion": r"IBRION\s*=\s*-?\d+\s+ionic",
    "volume": r"volume of cell",
    "cell": r"direct lattice vectors",
    "start": r"position of ions in fractional",
    "step": r"-++ *Iteration",
    "positions": r"POSITION\s+TOTAL-FORCE",
    "energy": r"free  energy +(?:ML )?TOTEN",
    "spin_axes": r"transformation matrix from SAXIS",
    "moments": r"magnetization \([xyz]\)",
}
_COUNT_WIDTH = 4


class _Moments:
    """The tables of the local moments. A non-collinear run has three, on the axes of SAXIS."""

    def __init__(self) -> None:
        self.axes: Floats = np.eye(3)
        self._columns: list[list[float]] = []

    def read(self, heading: Row, rows: Rows) -> None:
        table = rows.table(starts_with_count, "the moments", heading=2)
        earlier = [] if "(x)" in heading.text else self._columns
        self._columns = [*earlier, [row.value(-1, "a moment") for row in table]]

    def of(self, atoms: int) -> list[Moment] | None:
        if len(self._columns) not in (1, 3) or any(len(c) != atoms for c in self._columns):
            return None
        table = np.array(self._columns)
        return (table[0] if len(table) == 1 else (self.axes @ table).T).tolist()


def listings(source: Source) -> Iterator[Listing | Results]:
    return ending_undisplaced(_steps(source))


def _steps(source: Source) -> Iterator[Listing | Results | FiniteDifferences]:
    rows, moments = Rows(source.each_line()), _Moments()
    run, names, kinds = Listing([], None, 1.0), list[str](), list[str]()
    start: Listing | None = None
    total, stepped, in_step, early = 0, False, True, Results()
    for heading, row in rows.headings(_HEADINGS):
        match heading:
            case "potential" if not kinds:
                names.append(row.word(min(2, len(row.words) - 1), "a potential's name"))
            case "total":
                total = row.after("NIONS").without("=").size(0, "the number of ions")
            case "counts":
                kinds = _kinds(row, names, total)
            case "ibrion" if row.value_after("=", "IBRION") in DISPLACING:
                yield FiniteDifferences()
            case "volume":
                run = replace(run, volume=row.value_after(":", "the volume"))
            case "cell":
                run = replace(run, cell=rows.lattice())
            case "start" if kinds:
                start = replace(run, atoms=_atoms(rows, kinds), unit=None)
            case "step":
                in_step = True
            case "positions" if kinds:
                rows.take("the positions")
                yield with_moments(replace(run, atoms=_atoms(rows, kinds)), moments.of(len(kinds)))
                yield early
                stepped, in_step, early = True, False, Results()
            case "energy" if in_step:  # older versions print it before the positions
                early = Results(row.value_after("=", "the energy"))
            case "energy":
                yield Results(row.value_after("=", "the energy"))
            case "spin_axes":
                rows.take("the axes of SAXIS")
                lines = rows.taking(3, "the axes of SAXIS")
                moments.axes = np.array([[r.value(k, "an axis") for k in (0, 2, 4)] for r in lines])
            case "moments":
                moments.read(row, rows)
    if not stepped and start is not None:
        yield with_moments(start, moments.of(len(kinds)))
    elif not in_step:  # VASP prints the moments once more at the end
        yield Results(moments=moments.of(len(kinds)))


def _kinds(row: Row, names: list[str], total: int) -> list[str]:
    """The potentials are listed twice. Counts of four digits run into each other."""
    counts = row.after("=")
    field = row.text.partition("=")[2].rstrip()
    if (
        total
        and any(len(word) > _COUNT_WIDTH for word in counts.words)
        and str(total) != field.strip()
    ):
        words = re.findall(f".{{1,{_COUNT_WIDTH}}}", field[::-1])
        counts = counts._replace(words=[word[::-1].strip() for word in words[::-1] if word.strip()])
    sizes = [counts.size(place, "the ions of each type") for place in range(len(counts.words))]
    if len(names) < len(sizes):
        raise ReadError("the POTCAR lines that name the species are missing; use the CONTCAR")
    check_count(sum(sizes))
    return [name for name, size in zip(names, sizes, strict=False) for _ in range(size)]


def _atoms(rows: Rows, kinds: list[str]) -> list[Atom]:
    return [Atom(kind, rows.take("the last atom's position").vector()) for kind in kinds]

"""VASP's OUTCAR."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.codes.vasp_phonons import DISPLACING, FiniteDifferences, ending_undisplaced
from symfind.formats.kinds import kinds_by_count
from symfind.formats.listing import Atom, Listing, Moment, Results, with_moments
from symfind.formats.rows import Row, Rows, starts_with_count
from symfind.formats.sources import Source
from symfind.structure import Floats

_HEADINGS = {
    "potential": r"POTCAR:",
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
_COUNTS = re.compile(r"\S{1,4}?(?=(?:\S{4}){0,30}$)")


class _Moments:
    """The tables of the local moments. A non-collinear run has three, on the axes of SAXIS."""

    def __init__(self) -> None:
        self.axes: Floats = np.eye(3)
        self._columns: list[list[float]] = []

    def read(self, heading: Row, rows: Rows) -> None:
        table = rows.table(starts_with_count, "the moments", heading=2)
        earlier = [] if "(x)" in heading.text else self._columns
        self._columns = [*earlier, [row.figure(-1) for row in table]]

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
    stepped, in_step, early = False, True, Results()
    for heading, row in rows.headings(_HEADINGS):
        match heading:
            case "potential" if not kinds:
                names.append(row.word(min(2, len(row.words) - 1), "a potential's name"))
            case "counts":
                kinds = _kinds(row, names)
            case "ibrion" if row.after("=").figure(0) in DISPLACING:
                yield FiniteDifferences()
            case "volume":
                run = replace(run, volume=row.after(":").figure(0))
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
                early = Results(row.after("=").figure(0))
            case "energy":
                yield Results(row.after("=").figure(0))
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


def _kinds(row: Row, names: list[str]) -> list[str]:
    """The potentials are listed twice. A count of four digits runs into the one before it."""
    counts = row.after("=")
    words = [part for word in counts.words for part in _COUNTS.findall(word)]
    sizes = [
        counts._replace(words=words).size(k, "the ions of each type") for k in range(len(words))
    ]
    if len(names) < len(sizes):
        raise ReadError("the POTCAR lines that name the species are missing; use the CONTCAR")
    return kinds_by_count(names[: len(sizes)], sizes)


def _atoms(rows: Rows, kinds: list[str]) -> list[Atom]:
    return [Atom(kind, rows.take("the last atom's position").vector()) for kind in kinds]

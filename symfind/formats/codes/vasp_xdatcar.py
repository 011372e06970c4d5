"""VASP's XDATCAR, with one cell or with a cell for each frame."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.formats.codes.vasp_header import read_header
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    if (first := rows.peek()) and first.number == 1:
        rows.take("the title")
    header = read_header(rows)
    while row := rows.peek():
        # Older versions have a blank line in place of `Direct configuration=`.
        if "configuration=" in row.text or row.key in ("direct", "konfig="):
            rows.take("a frame")
        elif not _is_position(row):
            if not (rows.blank_before and len(row.words) == 1 and leading_numbers(row.words)):
                rows.take("the title")
            header = read_header(rows)
            continue
        what = "the last position of a frame"
        atoms = [Atom(kind, rows.take(what).vector()) for kind in header.kinds]
        if not atoms:
            raise row.fault("no frame, as the counts are all 0")
        yield Listing(atoms, header.lattice, None)


def _is_position(row: Row) -> bool:
    return len(leading_numbers(row.words)) >= 3 or row.text.count(".") == row.text.count("0.") == 3

"""What FHI-aims prints."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from symfind.formats.codes.aims_geometry import listing_in
from symfind.formats.listing import Atom, Listing, Results, first_axes
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.words import is_count, leading_numbers

_HEADINGS = {
    "start": r"Input geometry:",
    "step": r"(?:Updated|Final) atomic structure:|Atomic structure \(and velocities\)",
    "energy": r"\| Total energy corrected +:",
    "initial": r"Initial moments and charges:",
    "mulliken": r"Summary of the per-atom spin analysis:",
    "analysis": r"Performing Hirshfeld analysis",
    "hirshfeld": r"\| +Hirshfeld spin moment",
}
_GEOMETRY = (
    "lattice_vector",
    "atom",
    "empty",
    "velocity",
    "constrain_relaxation",
    "initial_moment",
    "initial_charge",
)


def listings(source: Source) -> Iterator[Listing | Results]:
    rows, hirshfeld = Rows(source.each_line()), list[float]()
    listing = Listing([], None, 1.0)
    for heading, row in rows.headings(_HEADINGS):
        if heading == "start":
            yield (listing := _start(rows))
        elif heading == "step":
            table = rows.table(lambda line: line.key in _GEOMETRY, "the geometry", heading=1)
            # The steps of a run at constant volume may leave the cell out.
            step = listing_in(line for line in table if line.key != "initial_moment")
            kept = listing if not any(step.periodic) else step
            yield (listing := Listing(step.atoms, kept.cell, 1.0, kept.periodic, step.elements))
        elif heading == "energy":
            yield Results(row.value_after(":", "the energy"))
        elif heading in ("initial", "mulliken"):
            table = rows.table(_is_numbered, "the moments", heading=2)
            moments = [line.value(2, "a moment") for line in table]
            yield Results(moments=moments if any(moments) or heading == "mulliken" else None)
        elif heading == "analysis":
            hirshfeld = []
        else:
            hirshfeld.append(row.value_after(":", "a moment"))
            if len(hirshfeld) == len(listing.atoms):
                yield Results(moments=tuple(hirshfeld))


def _is_numbered(row: Row) -> bool:
    return row.key == "|" and is_count("".join(row.words[1:2]))


def _start(rows: Rows) -> Listing:
    table = rows.table(lambda row: row.key[0] == "|", "the input geometry")
    lines = [row.without("|") for row in table]
    vectors = [row.vector() for row in lines if len(leading_numbers(row.words)) == 3][:3]
    sites = (row.after("Species") for row in lines if ": Species" in row.text)
    atoms = [Atom(row.word(0, "a species"), row.vector(1)) for row in sites]
    cell = np.array(vectors + [[0.0] * 3] * (3 - len(vectors)))
    return Listing(atoms, cell, 1.0, first_axes(len(vectors)))

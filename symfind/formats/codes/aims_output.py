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
    "step": r"(?:Updated|Final) atomic structure:",
    "past_step": r"Atomic structure \(and velocities\)",
    "energy": r"\| Total energy corrected +:",
    "initial": r"Initial moments and charges:",
    "mulliken": r"Summary of the per-atom spin analysis:",
    "analysis": r"Performing Hirshfeld analysis",
    "hirshfeld": r"\| +Hirshfeld spin moment",
}
_GEOMETRY = (
    "lattice_vector", "atom", "empty", "velocity", "constrain_relaxation", "initial_moment",
    "initial_charge",
)  # fmt: skip


def listings(source: Source) -> Iterator[Listing | Results]:
    rows, hirshfeld = Rows(source.each_line()), list[float]()
    listing, energy, awaits_energy = Listing([], None, 1.0), Results(), False
    for heading, row in rows.headings(_HEADINGS):
        if heading == "start":
            listing, awaits_energy = _start(rows), True
            yield listing
        elif heading in ("step", "past_step"):
            # Molecular dynamics prints a structure after its energy, and a relaxation before.
            listing, awaits_energy = _step(rows, listing), heading == "step"
            yield from (listing,) if awaits_energy else (listing, energy)
        elif heading == "energy":
            energy = Results(row.after(":").figure(0))
            if awaits_energy:
                awaits_energy = False
                yield energy
        elif heading in ("initial", "mulliken"):
            table = rows.table(_is_numbered, "the moments", heading=2)
            moments = leading_numbers(
                [line.word(2, "a moment") for line in table]
            )  # or Hund's rule
            yield Results(moments=moments if any(moments) or heading == "mulliken" else None)
        elif heading == "analysis":
            hirshfeld = []
        else:
            hirshfeld.append(row.after(":").figure(0))
            if len(hirshfeld) == len(listing.atoms):
                yield Results(moments=tuple(hirshfeld))


def _step(rows: Rows, before: Listing) -> Listing:
    """A run at constant volume may leave the cell out."""
    table = rows.table(lambda row: row.key in _GEOMETRY, "the geometry", heading=1)
    step = listing_in(row for row in table if row.key != "initial_moment")
    kept = step if any(step.periodic) else before
    return Listing(step.atoms, kept.cell, 1.0, kept.periodic, step.elements)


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

"""The main output of ABINIT: the variables that it echoes, and the steps of a relaxation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symfind.formats.codes import abinit_variables as abinit
from symfind.formats.listing import Listing, Results, same_structure
from symfind.formats.rows import Row, Rows, starts_with_number
from symfind.formats.sources import Source
from symfind.formats.units import BOHR, HARTREE

_HEADINGS = {
    "variables": r"-outvars: echo values of",
    "dataset": r"== DATASET +\d",
    "positions": r"Reduced coordinates \(xred\)",
    "cell": r"Real space primitive translations \(rprimd\)",
    "energy": r"Total energy \(etotal\) \[Ha\]",
}


def listings(source: Source) -> Iterator[Listing | Results]:
    rows, starts = Rows(source.each_line()), dict[int, Listing]()
    step: Listing | None = None
    for heading, row in rows.headings(_HEADINGS):
        if heading == "variables":
            table = rows.table(lambda line: not line.key.startswith("====="), "the variables")
            variables = abinit.variables_in(word for line in table for word in _words(line))
            found = {d.number: _listing(d) for d in abinit.datasets(variables)}
            if "after computation" in row.text:
                yield from _with_first_energy(list(found.values()))
            else:
                starts, step = found, next(iter(found.values()))
                yield step
        elif step is None:
            continue
        elif heading == "dataset":
            step = starts.get(row.without("=").integer(1, "a dataset's number"), step)
        elif heading == "positions":
            table = rows.table(starts_with_number, "the positions")
            if len(table) == len(step.atoms):
                pairs = zip(step.atoms, table, strict=True)
                atoms = [atom._replace(position=line.vector()) for atom, line in pairs]
                step = replace(step, atoms=atoms, unit=None)
        elif heading == "cell":
            step = replace(step, cell=rows.lattice() * BOHR)
        else:
            yield step
            yield Results(row.after("=").figure(0) * HARTREE)


def _words(row: Row) -> list[str]:
    """A mark in the first column tells the test suite how to compare the line."""
    return row.words[1:] if row.text[:2] in ("- ", "P ", "+ ") else row.words


def _listing(dataset: abinit.Dataset) -> Listing:
    listing, energy = abinit.listing_of(dataset, expanded=True), dataset.values("etotal", 1)
    return (
        listing if energy is None else replace(listing, info={"energy": float(energy[0]) * HARTREE})
    )


def _with_first_energy(found: list[Listing]) -> Iterator[Listing]:
    """A later dataset of the same structure is a response or a band structure, not its energy."""
    for earlier, listing in zip([None, *found], found, strict=False):
        repeats = earlier is not None and same_structure(earlier, listing)
        yield replace(listing, info={}) if repeats else listing

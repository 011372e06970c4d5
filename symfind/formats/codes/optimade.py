"""OPTIMADE structures, after version 1.2 of the specification: an entry, a response, or lines."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from symfind.errors import ReadError, SymfindError
from symfind.formats.documents import as_number, as_numbers, reported
from symfind.formats.elements import NUMBERS
from symfind.formats.info import scalars
from symfind.formats.kinds import Shares
from symfind.formats.listing import Atom, Listing
from symfind.formats.sources import Source
from symfind.formats.words import quoted

_NAME = "OPTIMADE"


def listings(source: Source) -> Iterator[Listing | SymfindError]:
    """An entry that cannot be read does not cost the next."""
    for document in _documents(source):
        data = document.get("data", document) if isinstance(document, dict) else document
        for entry in data if isinstance(data, list) else [data]:
            if _is_structure(entry):
                try:
                    with reported(_NAME):
                        found: Listing | SymfindError = _listing(entry)
                except SymfindError as error:
                    found = error
                yield found


def _documents(source: Source) -> Iterator[Any]:
    """One for each line of JSON Lines, which is not held in memory; else the whole text."""
    first, _, rest = source.head.lstrip().partition("\n")
    by_lines = first.rstrip().endswith("}") and rest.lstrip().startswith("{")
    for text in filter(str.strip, source.each_line()) if by_lines else [source.text()]:
        with reported(_NAME):
            document = json.loads(text)
        yield document


def _is_structure(entry: Any) -> bool:
    if not isinstance(entry, dict):
        return False
    return entry.get("type") == "structures" or "cartesian_site_positions" in entry


def _listing(entry: dict[str, Any]) -> Listing:
    fields = entry.get("attributes", entry)
    if fields.get("assemblies"):
        raise ReadError("assemblies, sites that exclude each other, are not read; use the CIF")
    if not fields.get("cartesian_site_positions"):
        raise ReadError("the entry has no cartesian_site_positions; ask for them in the query")
    pairs = zip(fields["species_at_sites"], fields["cartesian_site_positions"], strict=True)
    atoms = [Atom(str(name), as_numbers(position, 3)) for name, position in pairs]
    a, b, c = (bool(flag) for flag in fields.get("dimension_types") or (1, 1, 1))
    vectors = fields.get("lattice_vectors") or [None] * 3
    rows = [[0.0] * 3 if not row or None in row else as_numbers(row, 3) for row in vectors]
    species = fields.get("species") or []
    contents = {str(kind["name"]): _content(kind) for kind in species}
    if strays := sorted({atom.kind for atom in atoms} - contents.keys() - NUMBERS.keys()):
        raise ReadError(f"the list of species lacks {quoted(strays[0])}; add it")
    hidden = "implicit_atoms" in (fields.get("structure_features") or ())
    hidden = hidden or any(kind.get("attached") for kind in species)
    own = {key: value for key, value in fields.items() if key.startswith(("_", "chemical_formula"))}
    return Listing(
        atoms,
        np.array(rows).reshape(3, 3),
        1.0,
        (a, b, c),
        contents,
        count=None if fields.get("nsites") in (None, len(atoms)) else int(fields["nsites"]),
        info=scalars({"id": entry.get("id"), **own}),
        warnings=("the entry has atoms without positions, which were left out",) * hidden,
    )


def _content(species: dict[str, Any]) -> Shares:
    """`X` is an element that is not named, and `vacancy` is none."""
    pairs = zip(species["chemical_symbols"], species["concentration"], strict=True)
    shares = ((str(symbol), as_number(share)) for symbol, share in pairs)
    named = ((str(species["name"]) if symbol == "X" else symbol, x) for symbol, x in shares)
    return tuple((symbol, share) for symbol, share in named if symbol != "vacancy" and share > 0)

"""From the listings of a file to its frames: results, repeats, and a file that breaks off."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import SymfindError
from symfind.formats.assembly import structure_of
from symfind.formats.catalogue import FORMATS
from symfind.formats.checks import cut_off
from symfind.formats.listing import Listing, Results, same_structure, with_moments
from symfind.formats.registry import Format, Role
from symfind.formats.rows import CutShortError
from symfind.formats.sources import Part, Source
from symfind.structure import Structure

_ATOM_LENGTH = 60
"""About the characters that one atom takes in a file."""
_BROKEN_OFF = "the output breaks off, so this is its last whole structure; check that the run ended"


def read(listing: Listing, by_label: bool) -> Structure:
    with np.errstate(all="ignore"):
        return structure_of(listing, by_label)


def split(source: Source, name: str) -> Iterator[Part]:
    """Holds one listing back, since what follows it may still bear on it."""
    entry = FORMATS[name]
    held: Listing | None = None
    fault: SymfindError | None = None
    events = entry.module(entry.reader).listings(source)
    while True:
        try:
            with np.errstate(all="ignore"):  # what is not finite is refused in the assembly
                event = next(events, None)
        except SymfindError as error:
            event, fault = None, error
        if event is None:
            break
        if isinstance(event, Results):
            held = held and _with_results(held, event)
        elif isinstance(event, SymfindError):
            yield from [_part(held)] if held else []
            yield Part(event)
            held = None
        elif held is None:
            held = event
        elif entry.role in (Role.INPUT, Role.OUTPUT) and same_structure(held, event):
            held = _with_results(held, _results_in(event))
        else:
            # A file of several structures cannot be edited for one of them.
            yield _part(replace(held, original=None))
            held = replace(_continued(held, event, entry), original=None)
    if held is not None:
        note = None if fault else cut_off(source.ending)
        if isinstance(fault, CutShortError) and entry.role is Role.OUTPUT:
            note, fault = _BROKEN_OFF, None
        yield _part(replace(held, warnings=(*held.warnings, note)) if note else held)
    if fault is not None:
        yield Part(fault)


def _part(listing: Listing) -> Part:
    return Part(listing, _ATOM_LENGTH * len(listing.atoms))


def _results_in(listing: Listing) -> Results:
    energy = listing.info.get("energy")
    return Results(energy if isinstance(energy, float) else None)


def _continued(earlier: Listing, later: Listing, entry: Format) -> Listing:
    """A step of a run has the moments that were printed last, until it gets its own."""
    if entry.role is not Role.OUTPUT or any(atom.moment is not None for atom in later.atoms):
        return later
    moments = [atom.moment for atom in earlier.atoms if atom.moment is not None]
    return _with_results(later, Results(moments=moments))


def _with_results(listing: Listing, results: Results) -> Listing:
    if results.energy is not None and np.isfinite(results.energy):
        listing = replace(listing, info={**listing.info, "energy": results.energy})
    return with_moments(listing, results.moments)

"""From refined structures to the content of a file, and what each format cannot hold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import WriteError
from symfind.formats.building import extras_of, movable_flags
from symfind.formats.carrying import carried, not_carried
from symfind.formats.catalogue import FORMATS
from symfind.formats.columns import elements
from symfind.formats.elements import NUMBERS, SYMBOLS
from symfind.formats.registry import Format, Holds
from symfind.structure import Structure

STREAMED = tuple(name for name, entry in FORMATS.items() if Holds.STREAM in entry.holds)
"""A file of several structures is their pieces, one after another."""
_NOT_EDITED = (
    "the input's own form of its geometry cannot hold the refined one, so this file has the "
    "structure alone; copy that into the input"
)
_NO_MOMENT = 1e-6
"""Bohr magnetons. Leaving out smaller moments loses nothing."""


@dataclass(frozen=True)
class Piece:
    """One structure, as far as it can be written without the others of its file."""

    format: str
    content: bytes | Structure
    warnings: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    """What the source file holds and this piece does not, such as "the settings of its
    calculation". Other frames do not count. If there is none, it may take that file's place."""


class _Loss(NamedTuple):
    what: str | None
    """None if it is only changed."""
    warnings: Sequence[str] = ()


def piece_of(refined: Refined, name: str) -> Piece:
    """Raises WriteError if the format would lose a part of the structure itself."""
    entry = FORMATS[name]
    given = extras_of(refined.symmetry.structure)
    in_place = entry.editor and given.original and given.format == name and refined.cell == "input"
    if in_place and (piece := _edited_piece(refined, entry)):
        return piece
    _check_fit(refined.structure, entry)
    losses = list(_losses(refined, entry))
    if entry.editor and given.format == name and refined.cell == "input":
        losses.append(_Loss(None, [_NOT_EDITED]))
    refined = replace(refined, structure=carried(refined))
    if not _holds_moments(refined.structure, entry):
        refined = replace(refined, structure=replace(refined.structure, moments=None))
    return Piece(
        name,
        entry.writing().write(refined, name),
        (*refined.warnings, *(warning for loss in losses for warning in loss.warnings)),
        tuple(dict.fromkeys(loss.what for loss in losses if loss.what)),
    )


def _edited_piece(refined: Refined, entry: Format) -> Piece | None:
    """The source file itself, with the refined geometry. None if that cannot be had."""
    from symfind.formats.editing import edited

    given = refined.symmetry.structure
    original = extras_of(given).original
    editor = entry.module(str(entry.editor))
    result = original and edited(original, editor, given, refined.structure)
    if result is None:
        return None
    own, wanted = (
        np.zeros(len(given)) if moments is None else moments
        for moments in (result.structure.moments, refined.structure.moments)
    )
    kept = own.shape == wanted.shape and np.allclose(own, wanted, rtol=0, atol=_NO_MOMENT)
    notes = () if kept else ("only the geometry was changed, so the moments are the file's own",)
    return Piece(entry.name, result.data, (*refined.warnings, *notes))


def check_holds_several(name: str, target: str) -> None:
    if not FORMATS[name].holds & (Holds.STREAM | Holds.LIST):
        raise WriteError(
            f"{target}: {name} holds one structure, and there are several; use --to extxyz or "
            "--to cif, or pick one with --index"
        )


def streamed(piece: Piece, place: int) -> bytes:
    """The bytes of a piece as one of several."""
    assert isinstance(piece.content, bytes)
    as_later_piece = getattr(FORMATS[piece.format].writing(), "as_later_piece", None)
    return as_later_piece(piece.content, place) if place and as_later_piece else piece.content


def gathered(pieces: Sequence[Piece]) -> bytes:
    """The whole file, in a format that is not streamed."""
    entry = FORMATS[pieces[0].format]
    if Holds.LIST in entry.holds:
        return entry.writing().gathered([piece.content for piece in pieces], entry.name)
    return streamed(pieces[0], 0)


def _check_fit(structure: Structure, entry: Format) -> None:
    name, holds = entry.name, entry.holds
    mixed = next((species for species in structure.species if not species.ordered), None)
    if mixed and Holds.OCCUPANCY not in holds:
        raise WriteError(f"{name} would lose the partial occupancy of {mixed.name}; use --to cif")
    contents = {species.occupancies for species in structure.species}
    if len(contents) < len(structure.species) and Holds.LABELS not in holds:
        raise WriteError(f"{name} would lose the labels that tell atoms apart; use --to extxyz")
    known = NUMBERS if Holds.DEUTERIUM in holds else SYMBOLS[1:]
    odd = next(
        (part for content in sorted(contents) for part, _ in content if part not in known), None
    )
    if odd and Holds.ANY_NAME not in holds:
        raise WriteError(f"{name} has no species {odd}; use --to extxyz, or name the elements")
    if (Holds.CELL if any(structure.periodic) else Holds.MOLECULE) not in holds:
        fault = "would lose the cell" if any(structure.periodic) else "needs a cell"
        raise WriteError(f"{name} {fault}; use --to extxyz")


def _holds_moments(structure: Structure, entry: Format) -> bool:
    collinear = structure.moments is not None and structure.moments.ndim == 1
    return (Holds.COLLINEAR_MOMENTS if collinear else Holds.VECTOR_MOMENTS) in entry.holds


def _losses(refined: Refined, entry: Format) -> Iterator[_Loss]:
    structure, given, name = refined.structure, refined.symmetry.structure, entry.name
    if source := extras_of(given).format:
        yield _Loss(FORMATS[source].role.value)
    if given.moments is not None and np.abs(given.moments).max() > _NO_MOMENT:
        yield _loss_of_moments(structure, entry)
    labelled = structure.labels and list(structure.labels) != elements(structure)
    if labelled and refined.cell == "input" and Holds.LABELS not in entry.holds:
        note = f"{name} is written without the labels; --to extxyz keeps them"
        yield _Loss("the labels", [note])
    movable, flags = movable_flags(given), "the flags of fixed atoms"
    if movable is not None and not movable.all():
        if refined.cell != "input":
            yield _Loss(flags, [f"{flags} were left out; --cell input keeps them"])
        elif Holds.FLAGS not in entry.holds:
            note = f"{name} holds no flags of fixed atoms; --to vasp or extxyz keeps them"
            yield _Loss(flags, [note])
    yield from map(_Loss, not_carried(refined))
    if left_out := getattr(entry.writing(), "left_out", None):
        yield from map(_Loss, left_out(refined, name))


def _loss_of_moments(structure: Structure, entry: Format) -> _Loss:
    if structure.moments is None:  # they do not fit the cell, and `refine` has said so
        return _Loss("the moments")
    held = _holds_moments(structure, entry)
    note = f"the moments were left out of this {entry.name} file; use --to mcif or extxyz"
    notes = [] if held else [note]
    if moment_notes := getattr(entry.writing(), "moment_notes", None):
        notes = moment_notes(structure, entry.name)
    return _Loss(None if held else "the moments", notes)

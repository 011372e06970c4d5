"""The parts of the table for one structure, below its head."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from symfind.groups.triplets import format_triplet
from symfind.lattice.parameters import lengths_and_angles
from symfind.report.text import (
    Look,
    columns,
    counted,
    cut,
    fixed,
    grid,
    inert,
    shortened,
    wrapped,
)

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry

_MOST_SITES = 60
_MOST_OPERATIONS = 96
_MOST_TRANSLATIONS = 16
_MOST_RUNS = 3
_SPECIES_WIDTH = 20


def wyckoff_sites(symmetry: Symmetry, look: Look) -> list[str]:
    sites, rest = cut(symmetry.sites, _MOST_SITES, look)
    rows = [
        (
            _species(site.species),
            f"{site.multiplicity}{site.letter}",
            str(site.site_symmetry),
            *map(fixed, site.position),
            _atom_list(site.atoms, look),
        )
        for site in sites
    ]
    header = ("Atom", "Site", "Symmetry", "x", "y", "z", "Input atoms")
    return [look.bold("Wyckoff sites"), *columns(header, rows, "<><>>><", look), *rest]


def equivalent_atoms(symmetry: Symmetry, look: Look) -> list[str]:
    sites, rest = cut(symmetry.sites, _MOST_SITES, look)
    rows = [
        (_species(site.species), str(len(site.atoms)), _atom_list(site.atoms, look))
        for site in sites
    ]
    table = columns(("Atom", "Count", "Input atoms"), rows, "<><", look)
    return [look.bold("Equivalent atoms"), *table, *rest]


def standard_cell(symmetry: Symmetry, look: Look) -> list[str]:
    cells = {"conventional": symmetry.conventional_cell, "primitive": symmetry.primitive_cell}
    rows = [(name, *_parameters(cell)) for name, cell in cells.items()]
    if rows[0][1:] == rows[1][1:]:
        del rows[1]
    header = ("", "a", "b", "c", "alpha", "beta", "gamma", "Atoms")
    matrix, shift = np.asarray(symmetry.transformation_matrix), np.asarray(symmetry.origin_shift)
    change = triplet(matrix, shift)
    return [
        look.bold("Standardized cell") + " (Å, degrees)",
        *columns(header, rows, "<>>>>>>>", look),
        *wrapped(f"An input position x,y,z is at {change} in the conventional cell.", "  "),
    ]


def operations(symmetry: Symmetry, look: Look) -> list[str]:
    listed, points = symmetry.operations, symmetry.pure_translations
    lines = [look.bold("Operations") + f" ({len(listed)}, in the basis of the input cell)"]
    kept = len({np.asarray(op.rotation).tobytes() for op in listed})
    if symmetry.kind != "magnetic" and kept < (symmetry.order or 0):
        note = (
            f"The input cell is a supercell that keeps only {kept} of the crystal's "
            f"{symmetry.order} rotations; symfind refine writes a cell that keeps them all."
        )
        lines += map(look.notice, wrapped(note, "  "))
    shown, rest = cut(listed, _MOST_OPERATIONS, look)
    triplets = [triplet(op.rotation, op.translation, op.time_reversal) for op in shown]
    return lines + triplet_grid(triplets) + rest + translations(points, look)


def triplet_grid(triplets: Sequence[str]) -> list[str]:
    primed = any(text.endswith("'") for text in triplets)
    return grid(triplets) + ["  A prime (') marks time reversal."] * primed


def translations(points: Any, look: Look) -> list[str]:
    if len(points) < 2:
        return []
    shown, rest = cut(points, _MOST_TRANSLATIONS, look)
    entries = [f"({triplet(np.zeros((3, 3)), point)})" for point in shown]
    return [
        f"  Each also with one of {counted(len(points), 'translation')}:",
        *grid(entries),
        *rest,
    ]


def triplet(rotation: Any, translation: Any, time_reversal: bool | None = None) -> str:
    return format_triplet(rotation, translation, 4, divide_last=True) + "'" * bool(time_reversal)


def point_operations(symmetry: Symmetry, look: Look) -> list[str]:
    """By kind, as in a character table: matrices in the file's own frame would tell nobody much."""
    heading = look.bold("Operations")
    if symmetry.order is None:
        reach = "about the atom" if symmetry.atoms == 1 else "about the axis"
        inversion = ", and each with the inversion" * bool(symmetry.centrosymmetric)
        return [heading, *wrapped(f"Every rotation {reach}, mirrors through it{inversion}.", "  ")]
    kinds = Counter(_kind_of(np.asarray(op.rotation), symmetry.order) for op in symmetry.operations)
    entries = [f"{n}\0{name}" if n > 1 else name for (*_, name), n in sorted(kinds.items())]
    return [
        f"{heading} ({symmetry.order}; --json has their matrices)",
        *wrapped(", ".join(entries), "  "),
    ]


def _kind_of(matrix: np.ndarray, order: int) -> tuple[bool, int, str]:
    """A key to sort by, ending in the name."""
    sign = round(float(np.linalg.det(matrix)))
    # The trace of a rotation by t is 2 cos t + 1, and that of a rotoreflection 2 cos t - 1.
    turn = math.acos(min(1.0, max(-1.0, (float(np.trace(matrix)) - sign) / 2))) / math.tau
    fold = Fraction(turn).limit_denominator(2 * order).denominator
    if sign > 0:
        return (False, -fold, f"C{fold}") if fold > 1 else (False, -4 * order, "E")
    return {1: (True, 0, "mirror"), 2: (True, -4 * order, "i")}.get(fold, (True, -fold, f"S{fold}"))


def _species(name: str) -> str:
    return shortened(inert(name), _SPECIES_WIDTH)


def _parameters(cell: Any) -> list[str]:
    lengths, angles = lengths_and_angles(cell.lattice)
    return [*map(fixed, lengths), *(fixed(angle, 3) for angle in angles), str(len(cell.positions))]


def _atom_list(atoms: Iterable[int], look: Look) -> str:
    """Counted from 1, and in runs: `1-4, 9`."""
    ordered = sorted(int(atom) + 1 for atom in atoms)
    runs = []
    for _, pairs in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        first, *others = (atom for _, atom in pairs)
        runs.append(f"{first}-{others[-1]}" if others else str(first))
    if look.complete or len(runs) <= _MOST_RUNS + 1:
        return ", ".join(runs)
    return ", ".join([*runs[:_MOST_RUNS], "..."])

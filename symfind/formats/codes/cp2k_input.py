"""The input and the restart file of CP2K, after its manual of FORCE_EVAL/SUBSYS."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.codes.cp2k_sections import MISSING, Section, read_sections
from symfind.formats.kinds import NO_ATOM, Shares, is_marker, of_number
from symfind.formats.listing import Atom, Listing, cell_of
from symfind.formats.rows import Row, Rows, lines_of
from symfind.formats.sources import Source, missing_file, without_file
from symfind.formats.units import length_unit
from symfind.formats.words import is_count, quoted
from symfind.lattice.parameters import lengths_and_angles
from symfind.structure import Floats

_SHAPES = {
    "cubic": ("abc", (90, 90, 90)),
    "tetragonal": ("ab", (90, 90, 90)),
    "tetragonal_ab": ("ab", (90, 90, 90)),
    "tetragonal_ac": ("ac", (90, 90, 90)),
    "tetragonal_bc": ("bc", (90, 90, 90)),
    "orthorhombic": ("", (90, 90, 90)),
    "hexagonal": ("ab", (90, 90, 60)),
    "hexagonal_gamma_60": ("ab", (90, 90, 60)),
    "hexagonal_gamma_120": ("ab", (90, 90, 120)),
    "rhombohedral": ("abc", (None, None, None)),
    "monoclinic": ("", (90, None, 90)),
    "monoclinic_gamma_ab": ("ab", (90, 90, None)),
}
"""For each SYMMETRY of a cell: the edges that it makes equal, and the angles that it fixes."""
_SAME_ANGLE = 0.01
_SAME_CELL = 1e-3
"""As a share of an edge. Less is rounding."""


def listings(source: Source) -> Iterator[Listing]:
    root = read_sections(source)
    systems = [system for run in root.all("force_eval") for system in run.all("subsys")]
    restart = root.first("ext_restart").text("restart_file_name")
    note = f"CP2K may take the structure from {restart}, which was not read; give that file"
    missing = ["".join(row.words[1:]) for row in root.rows if row.key == MISSING]
    warnings = (note,) * bool(restart) + tuple(map(without_file, missing[:1]))
    systems = systems or root.all("subsys")
    if missing and not (systems and all(map(_is_whole, systems))):
        raise missing_file(missing[0])
    for system in systems:
        yield _listing(system, source, warnings)


def _is_whole(system: Section) -> bool:
    return bool(system.all("cell") and (system.all("coord") or system.all("topology")))


def _listing(system: Section, source: Source, warnings: tuple[str, ...]) -> Listing:
    cell, coord, topology = map(system.first, ("cell", "coord", "topology"))
    given = _lattice(cell)
    lattice = _shaped(given, cell.text("symmetry").lower())
    warnings += tuple(_doubts(cell, given, lattice))
    rows = [row for row in coord.rows if row.key not in ("unit", "scaled")]
    unit = None if coord.flag("scaled") else length_unit(coord.text("unit").strip("[]") or "a")
    if not rows:
        rows, unit = _rows_of_file(topology, source), 1.0
    kinds = {kind.parameter.lower(): kind for kind in system.all("kind")}
    atoms = [_atom(row, kinds) for row in rows]
    # &TOPOLOGY repeats the atoms and &CELL the box, and only a mistake makes them differ.
    copies = _repeats(topology)
    repeats = _repeats(cell) / copies
    if unit is None and (repeats != 1).any():
        atoms = [atom._replace(position=(atom.position @ lattice).tolist()) for atom in atoms]
        unit = 1.0
    named = {atom.kind: _content(atom.kind, kinds.get(atom.kind.lower())) for atom in atoms}
    periodic = cell.text("periodic").lower() or "xyz"
    if periodic != "none" and not set(periodic) <= set("xyz"):
        raise ReadError(f"PERIODIC {quoted(periodic)} is not understood; write one such as XYZ")
    return Listing(
        atoms,
        lattice * repeats[:, None],
        unit,
        [axis in periodic for axis in "xyz"],
        elements={kind: content for kind, content in named.items() if content is not None},
        supercell=np.diag(copies) if copies.max() > 1 else None,
        warnings=warnings,
    )


def _atom(row: Row, kinds: dict[str, Section]) -> Atom:
    spin = kinds[row.key].row("magnetization") if row.key in kinds else None
    position = row.values(1, 3, "a kind and its position", evaluated)
    return Atom(row.words[0], position, spin.value(1, "a moment") if spin else None)


def _content(name: str, kind: Section | None) -> str | Shares | None:
    if kind and (kind.flag("ghost") or kind.flag("floating_basis_center")):
        return NO_ATOM
    if kind and (element := kind.text("element") or kind.text("element_symbol")):
        return element.capitalize()
    if is_count(name):
        return of_number(int(name))
    return NO_ATOM if is_marker(name) else None


def _rows_of_file(topology: Section, source: Source) -> list[Row]:
    """The last frame of the XYZ file that holds the atoms, as CP2K takes it."""
    name = topology.text("coord_file_name") or topology.text("coord_file")
    if not name:
        raise ReadError("there are no atoms: &SUBSYS has no &COORD and no COORD_FILE_NAME; add one")
    if (topology.text("coord_file_format") or topology.text("coordinate")).lower() != "xyz":
        raise ReadError(f"the atoms are in {quoted(name)}, which is no XYZ file; give that file")
    rows, frame = Rows(lines_of(source.included(name))), []
    for row in rows:
        count = row.size(0, f"the number of atoms of {name}")
        if (title := rows.peek()) and title.number == row.number + 1:
            rows.take("a title")
        frame = list(rows.taking(count, f"the last atom of {name}"))
    return frame


def _repeats(section: Section) -> Floats:
    row = section.row("multiple_unit_cell")
    counts = [row.size(k, "three counts") for k in (1, 2, 3)] if row else [1, 1, 1]
    if row and not all(counts):
        raise row.fault("three positive counts")
    return np.array(counts, dtype=np.float64)


def _quantities(row: Row, angles: bool = False) -> list[float]:
    """Three lengths in Å or angles in degrees. A unit in brackets holds for those after it."""
    values, unit = [], 1.0
    for word in re.findall(r"\[[^\]]*\]|[^\s\[\]]+", " ".join(row.words[1:])):
        if word[0] != "[":
            values.append(row._replace(words=[word]).value(0, "three numbers", evaluated) * unit)
        elif angles:
            unit = math.degrees(1) if "rad" in word.lower() else 1.0
        else:
            unit = length_unit(word.strip("[ ]"))
    if len(values) != 3:
        raise row.fault("three numbers")
    return values


def _lattice(cell: Section) -> Floats:
    if name := cell.text("cell_file_name"):
        raise ReadError(f"the cell is in {quoted(name)}; give that file, or the restart file")
    vectors = [cell.row(axis) for axis in "abc"]
    if all(vectors):
        lattice = np.array([_quantities(row) for row in vectors if row])
    elif lengths := cell.row("abc"):
        angles = cell.row("alpha_beta_gamma", "angles", "angle", "alpha_bet_gamma")
        degrees = _quantities(angles, angles=True) if angles else (90, 90, 90)
        lattice = cell_of(_quantities(lengths), degrees)
    else:
        raise ReadError("&CELL has neither ABC nor the vectors A, B and C; add them")
    return lattice


def _doubts(cell: Section, given: Floats, shaped: Floats) -> Iterator[str]:
    (lengths, angles), symmetry = lengths_and_angles(given), cell.text("symmetry").upper()
    if (row := cell.row("abc")) and not np.allclose(_quantities(row), lengths, _SAME_CELL):
        yield "ABC contradicts the vectors A, B and C, which were used; remove either"
    if not np.allclose(given, shaped, 0, _SAME_CELL * lengths.max()):
        yield f"SYMMETRY {symmetry} changes the cell that is given, here as in CP2K"
    elif symmetry == "HEXAGONAL" and abs(angles[2] - 120) < _SAME_ANGLE:
        yield "the 120° were kept, but CP2K's HEXAGONAL makes them 60°; write HEXAGONAL_GAMMA_120"


def _shaped(lattice: Floats, symmetry: str) -> Floats:
    """CP2K forces a cell into the shape that SYMMETRY names."""
    if symmetry not in _SHAPES:
        return lattice
    (lengths, angles), (equal, fixed) = lengths_and_angles(lattice), _SHAPES[symmetry]
    alike, shaped = np.array([axis in equal for axis in "abc"]), lengths.copy()
    if fixed == (90, 90, 90):  # CP2K takes b and c as the distances between the cell's faces
        shaped[1:] = 1 / np.linalg.norm(np.linalg.pinv(lattice), axis=0)[1:]
    shaped[alike] = shaped[alike].mean() if equal else 0
    turned = [
        given if wanted is None else wanted for given, wanted in zip(angles, fixed, strict=True)
    ]
    if symmetry == "rhombohedral":
        turned = [angles.mean()] * 3
    if symmetry == "hexagonal" and abs(angles[2] - 120) < _SAME_ANGLE:
        turned[2] = 120
    kept = np.allclose(shaped, lengths) and np.allclose(turned, angles)
    return lattice if kept else cell_of(shaped.tolist(), turned)

"""The fdf input of SIESTA, after its manual."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import from_spherical
from symfind.formats.codes.siesta_zmatrix import Scales, placed_atoms
from symfind.formats.kinds import NO_ATOM, Shares, of_number
from symfind.formats.listing import Atom, Listing, Moment, cell_of
from symfind.formats.rows import CutShortError, Row, Rows, is_true, lines_of
from symfind.formats.sources import Source, missing_file, without_file
from symfind.formats.units import BOHR, length_unit
from symfind.formats.words import quoted
from symfind.structure import Floats

_COMMENTS = ("#", "!", ";")
_FRACTIONAL, _SCALED = (
    ("fractional", "scaledbylatticevectors"),
    ("scaledcartesian", "latticeconstant"),
)
_UNITS = {"bohr": BOHR, "notscaledcartesianbohr": BOHR, "ang": 1.0, "notscaledcartesianang": 1.0}
_SYNTHETIC = 200
"""An atomic number past this names an atom that is mixed from others."""


def _normal(label: str) -> str:
    """Case, quotes and the signs - _ . play no part in a label."""
    return re.sub(r"[-_.'\"]", "", label.lower())


class _Settings:
    """Of a label that stands twice, the first counts."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.values: dict[str, Row] = {}
        self.blocks: dict[str, list[Row]] = {}
        self.missing: list[str] = []
        """Included files that are not there."""
        self._read(source.each_line())

    def _read(self, lines: Iterable[str]) -> None:
        rows = Rows((re.sub("[=:]", " ", line) for line in lines), *_COMMENTS)
        for row in rows:
            if row.key == "%include":
                self._read(self._lines_of(row, 1))
            elif row.key == "%block":
                self.blocks.setdefault(
                    _normal(row.word(1, "a block's name")), self._block(row, rows)
                )
            elif "<" in row.words[1:-1]:  # the labels before it are looked up in another file
                self._read(self._lines_of(row, -1))
            else:
                self.values.setdefault(_normal(row.key), row)

    def _lines_of(self, row: Row, place: int) -> Iterator[str]:
        if self._source.lacks(name := row.word(place, "a file's name")):
            self.missing.append(name)
            return iter(())
        return lines_of(self._source.included(name))

    def _block(self, heading: Row, rows: Rows) -> list[Row]:
        if "<" in heading.words:
            return list(Rows(self._lines_of(heading, -1), *_COMMENTS))
        own: list[Row] = []
        for row in rows:
            if row.key.startswith("%end"):
                return own
            own += Rows(self._lines_of(row, 1), *_COMMENTS) if row.key == "%include" else [row]
        raise CutShortError(f"%endblock {heading.words[1][:40]}")

    def word(self, label: str, default: str) -> str:
        row = self.values.get(label)
        return _normal(row.word(1, "a label and its value")) if row else default

    def flag(self, label: str) -> bool:
        row = self.values.get(label)
        return row is not None and (len(row.words) == 1 or is_true(row.words[1]))


def listings(source: Source) -> Iterator[Listing]:
    settings = _Settings(source)
    constant = _lattice_constant(settings)
    lattice = _lattice(settings, constant)
    if settings.missing and not _is_whole(settings):
        raise missing_file(settings.missing[0])
    if block := settings.blocks.get("zmatrix"):
        placed = placed_atoms(block, _scales(settings, constant or 1.0, lattice))
        sites, column = [(row, position.tolist()) for row, position in placed], 0
    elif block := settings.blocks.get("atomiccoordinatesandatomicspecies"):
        sites, column = [(row, row.vector()) for row in block], 3
    else:
        raise ReadError("there is no block AtomicCoordinatesAndAtomicSpecies; add it")
    warnings = [*_restarts(settings, source), *map(without_file, settings.missing[:1])]
    if stated := settings.values.get("numberofatoms"):
        count = stated.size(1, "the number of atoms")
        if count > len(sites):
            raise ReadError(f"NumberOfAtoms is {count}, but {len(sites)} are listed; correct it")
        if count < len(sites):
            warnings.append(
                f"more positions follow the {count} of NumberOfAtoms; they were left out"
            )
        sites = sites[:count]
    species = {
        row.integer(0, "a species"): row for row in settings.blocks.get("chemicalspecieslabel", ())
    }
    moments, atoms = _moments(settings), []
    for place, (row, position) in enumerate(sites, 1):
        kind = species.get(row.integer(column, "a position and its species' number"))
        if kind is None:
            raise row.fault("a species of the block ChemicalSpeciesLabel")
        atoms.append(Atom(kind.word(2, "a species' label"), position, moments.get(place)))
    yield Listing(
        atoms,
        lattice,
        1.0 if settings.blocks.get("zmatrix") else _unit(settings, constant or 1.0),
        elements={row.word(2, "a species' label"): _content(row) for row in species.values()},
        supercell=_supercell(settings),
        warnings=tuple(warnings),
    )


def _is_whole(settings: _Settings) -> bool:
    """Whether the structure rests on no default, which a missing file could have changed."""
    blocks, values = settings.blocks, settings.values
    cell = blocks.get("latticevectors") or blocks.get("latticeparameters")
    atoms = blocks.get("atomiccoordinatesandatomicspecies") and blocks.get("chemicalspecieslabel")
    return bool(cell and atoms and {"latticeconstant", "atomiccoordinatesformat"} <= values.keys())


def _scales(settings: _Settings, constant: float, lattice: Floats | None) -> Scales:
    angles = settings.word("zmunitsangle", "rad")
    if not angles.startswith(("deg", "rad")):
        raise ReadError(f"{quoted(angles)} is no ZM.UnitsAngle; use deg or rad")
    origin = settings.blocks.get("atomiccoordinatesorigin")
    return Scales(
        length_unit(settings.word("zmunitslength", "bohr")),
        math.radians(1) if angles.startswith("deg") else 1.0,
        constant,
        lattice,
        np.array(origin[0].vector(0, "the origin")) * BOHR if origin else np.zeros(3),
    )


def _supercell(settings: _Settings) -> Floats | None:
    rows = settings.blocks.get("supercell")
    if rows and len(rows) != 3:
        raise ReadError("the block SuperCell needs three rows; correct it")
    return np.array([row.vector(0, "a vector of the supercell") for row in rows]) if rows else None


def _restarts(settings: _Settings, source: Source) -> list[str]:
    label = settings.values.get("systemlabel")
    name = label.word(1, "a label") if label else "siesta"
    wanted = {
        ".STRUCT_IN": settings.flag("mdusestructfile") or settings.flag("usestructfile"),
        ".XV": settings.flag("mdusesavexv") or settings.flag("usesavedata"),
    }
    found = (name + end for end, used in wanted.items() if used and source.beside(name + end))
    return [f"SIESTA would take the structure from {file}; give that file" for file in found]


def _content(species: Row) -> str | Shares:
    number = species.integer(1, "an atomic number")
    return (
        NO_ATOM if number <= 0 else species.words[2] if number > _SYNTHETIC else of_number(number)
    )


def _lattice_constant(settings: _Settings) -> float | None:
    row = settings.values.get("latticeconstant")
    what = "the lattice constant and its unit"
    return row and row.value(1, what) * length_unit(row.word(2, what))


def _lattice(settings: _Settings, constant: float | None) -> Floats | None:
    """None for a molecule, around which SIESTA builds a box."""
    vectors, parameters = map(settings.blocks.get, ("latticevectors", "latticeparameters"))
    if vectors and parameters:
        raise ReadError("both LatticeVectors and LatticeParameters give the cell; remove one")
    if rows := vectors or parameters:
        whole = rows[0]._replace(words=[word for row in rows for word in row.words])
        if vectors and len(rows) == 3:
            return np.array([row.vector(0, "a lattice vector") for row in rows]) * (constant or 1)
        values = whole.values(0, 9 if vectors else 6, "the whole cell")
        shape = np.reshape(values, (3, 3)) if vectors else cell_of(values[:3], values[3:])
        return shape * (constant or 1)
    return np.eye(3) * constant if constant else None


def _unit(settings: _Settings, constant: float) -> float | None:
    name = settings.word("atomiccoordinatesformat", "bohr")
    if name not in (*_FRACTIONAL, *_SCALED, *_UNITS):
        raise ReadError(f"{quoted(name)} is no AtomicCoordinatesFormat; use Ang or Fractional")
    return constant if name in _SCALED else _UNITS.get(name)


def _moments(settings: _Settings) -> dict[int, Moment]:
    """By the atoms' numbers. `+` and `-`, the largest polarization, count as 1 and -1."""
    moments: dict[int, Moment] = {}
    for row in settings.blocks.get("dminitspin", ()):
        sign = {"+": 1.0, "-": -1.0}.get(row.word(1, "a moment"))
        size = sign or row.value(1, "a moment")
        angles = row.values(2, 2, "a moment's two angles") if len(row.words) > 2 else None
        moment = from_spherical(np.array([[size, *angles]]))[0].tolist() if angles else size
        moments[row.integer(0, "an atom's number")] = moment
    return moments

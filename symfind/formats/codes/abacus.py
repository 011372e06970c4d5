"""The STRU file of ABACUS."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import from_spherical
from symfind.formats.codes.espresso_lattices import lattice_of
from symfind.formats.kinds import NO_ATOM, Shares, element_by_potential
from symfind.formats.listing import Atom, Listing, Moment
from symfind.formats.rows import CutShortError, Row, Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.formats.words import leading_numbers
from symfind.structure import Floats

_SECTIONS = (
    *("atomic_species", "numerical_orbital", "numerical_descriptor", "abfs_orbital", "paw_files"),
    *("lattice_constant", "lattice_vectors", "lattice_parameters", "atomic_positions"),
)
_LATTICES = {
    **{"sc": (1, ()), "fcc": (2, ()), "bcc": (3, ()), "hexagonal": (4, (3,))},
    **{"trigonal": (5, (4,)), "st": (6, (3,)), "bct": (7, (3,)), "so": (8, (2, 3))},
    **{"baco": (9, (2, 3)), "fco": (10, (2, 3)), "bco": (11, (2, 3)), "sm": (12, (2, 3, 4))},
    **{"bacm": (13, (2, 3, 4)), "triclinic": (14, (2, 3, 6, 5, 4))},
}
"""For each `latname`: the `ibrav` of pw.x with its vectors, and its parameters' `celldm`."""


def listings(source: Source) -> Iterator[Listing]:
    rows, species = Rows(source.each_line(), "#", "//"), list[Row]()
    constant: float | None = None
    vectors: Floats | None = None
    atoms: list[Atom] = []
    mode: Row | None = None
    parameters: Row | None = None
    for row in rows:
        if row.key == "atomic_species":
            species = list(rows.while_(_within_section))
        elif row.key == "lattice_constant":
            constant = rows.take("the lattice constant").value(0, "the lattice constant") * BOHR
        elif row.key == "lattice_vectors":
            vectors = rows.lattice()
        elif row.key == "lattice_parameters":
            parameters = rows.take("the lattice parameters")
        elif row.key == "atomic_positions":
            if mode:
                raise row.fault("no second ATOMIC_POSITIONS")
            mode, atoms = rows.take("Direct or Cartesian"), _atoms(rows, len(species))
    if mode is None or constant is None:
        raise ReadError("ATOMIC_POSITIONS or LATTICE_CONSTANT is missing; check that it is whole")
    if vectors is None:
        vectors = _named_lattice(source.beside("INPUT") or "", parameters)
    yield Listing(atoms, vectors * constant, _unit(mode, constant), elements=_elements(species))


def _named_lattice(settings: str, parameters: Row | None) -> Floats:
    """(3, 3) in units of the lattice constant, by the `latname` of an INPUT file."""
    names = re.findall(r"""(?im)^[ \t]*latname[ \t='"]+(\w+)""", settings)
    name = names[-1].lower() if names else ""
    if name not in _LATTICES:
        raise ReadError("there is no cell; add LATTICE_VECTORS, or an INPUT with latname beside it")
    (ibrav, places), celldm = _LATTICES[name], np.ones(6)
    if places:
        if parameters is None:
            raise ReadError(f"latname {name} needs LATTICE_PARAMETERS; add them")
        what = f"the {len(places)} parameter(s) of latname {name}"
        celldm[np.array(places) - 1] = parameters.values(0, len(places), what)
    return lattice_of(ibrav, celldm.tolist())


def _within_section(row: Row) -> bool:
    return row.key not in _SECTIONS


def _elements(species: list[Row]) -> dict[str, str | Shares]:
    elements: dict[str, str | Shares] = {}
    for label, *rest in (row.words for row in species):
        if "empty" in label:  # orbitals without an atom
            elements[label] = NO_ATOM
        elif element := element_by_potential(label, "".join(rest[1:2])):
            elements[label] = element
    return elements


def _unit(mode: Row, constant: float) -> float | None:
    """The forms with `center` only move the origin."""
    units = {"direct": None, "cartesian": constant, "cartesian_au": BOHR, "cartesian_angstrom": 1.0}
    name = mode.key.partition("_center_")[0]
    if name not in units:
        raise mode.fault("Direct, Cartesian, Cartesian_au or Cartesian_angstrom")
    return units[name]


def _atoms(rows: Rows, species: int) -> list[Atom]:
    atoms, found = [], 0
    for label in rows.while_(_within_section):
        if leading_numbers(label.words[:1]):
            raise label.fault("the next species, after as many atoms as the last one counts")
        moment = rows.take("a species' moment").value(0, "a species' moment")
        count = rows.take("a species' count").size(0, "the number of a species' atoms")
        atoms += [_atom(label.words[0], moment, row) for row in rows.taking(count, "the last atom")]
        found += 1
    if found < species:
        raise CutShortError(f"the atoms of all {species} species")
    return (
        atoms if any(np.any(a.moment) for a in atoms) else [a._replace(moment=None) for a in atoms]
    )


def _atom(kind: str, moment_of_species: float, row: Row) -> Atom:
    keys = [word.lower() for word in row.words]

    def after(*names: str) -> list[float]:
        starts = (keys.index(name) + 1 for name in names if name in keys)
        return leading_numbers(keys[next(starts, len(keys)) :])

    flags = after("m") or leading_numbers(keys[3:6])
    given = after("mag", "magmom") or [moment_of_species]
    polar, azimuth = after("angle1")[:1], after("angle2")[:1]
    moment: Moment = given[:3] if len(given) >= 3 else given[0]
    if len(given) < 3 and (polar or azimuth):
        moment = from_spherical(np.array([[given[0], sum(polar), sum(azimuth)]]))[0].tolist()
    movable = [flag != 0 for flag in flags[:3]] if len(flags) >= 3 else None
    return Atom(kind, row.vector(), moment, movable=movable)

"""The input of Quantum ESPRESSO's pw.x, after its INPUT_PW manual."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.building import from_spherical
from symfind.formats.codes import espresso_lattices as lattices
from symfind.formats.columns import elements
from symfind.formats.declared.operations import of_setting
from symfind.formats.editing import new_numbers
from symfind.formats.kinds import element_by_potential
from symfind.formats.listing import Atom, Listing, Moment
from symfind.formats.namelist import Namelist
from symfind.formats.rows import LocatedRows, Row, without_comments, without_strings
from symfind.formats.sources import Source
from symfind.formats.through_ase.writing import write_with_ase
from symfind.formats.units import BOHR
from symfind.formats.verbatim import Change
from symfind.formats.words import leading_numbers, quoted
from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import Setting
from symfind.groups.wyckoff import wyckoff_table
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats

_CARD = re.compile(
    r"(?i)(atomic_[a-z]+|cell_parameters|ref_cell_parameters|(?:additional_)?k_points|constraints"
    r"|occupations|solvents|hubbard|(?:intermediate|last)_image|end_[a-z_]+)(?![\w])(?!\s*=)"
)
_WYCKOFF = re.compile(r"([0-9]{1,3})([A-Za-z])|([A-Za-z])([0-9]{0,3})")
_UNITS = {"bohr": BOHR, "angstrom": 1.0}


class _Card(NamedTuple):
    name: str
    option: str
    rows: list[Row]
    alat: float = 0.0
    """In Å, of a heading such as `CELL_PARAMETERS (alat= 7.5)` that is copied from an output."""


class _Input:
    def __init__(self, text: str) -> None:
        plain = without_strings(without_comments(text, "!", "#"))
        self.has_cards_only = not re.search(r"[&$]\w", plain)
        """As in the supercells that phonopy writes."""
        self.system = Namelist("&system /" if self.has_cards_only else plain, "system")
        self.cards = list(_cards(text))
        self.positions = [card for card in self.cards if card.name == "atomic_positions"]
        if not self.positions:
            raise ReadError("there is no ATOMIC_POSITIONS card; check that the file is whole")
        self.setting = self._setting()
        stated = int(self.system.number("ibrav"))
        self.ibrav = lattices.ibrav_of(self.setting) if self.setting else stated

    def _setting(self) -> Setting | None:
        system = self.system
        if self.positions[0].option != "crystal_sg":
            if system.number("space_group"):
                raise ReadError("space_group needs ATOMIC_POSITIONS crystal_sg; correct either")
            return None
        return lattices.setting_of(
            int(system.number("space_group")),
            system.flag("uniqueb"),
            int(system.number("origin_choice")) or 1,
            system.flag("rhombohedral", default=True),
        )

    def card(self, name: str) -> _Card | None:
        return next((card for card in self.cards if card.name == name), None)

    @property
    def cosine_names(self) -> tuple[str, str, str]:
        """Of the settings that stand for `celldm` 4 to 6."""
        return ("cosbc", "cosac", "cosab") if self.ibrav == 14 else ("cosab", "cosac", "")

    @property
    def has_hexagonal_edges(self) -> bool:
        """With `rhombohedral=.false.`, people give a and c, though pw.x wants a and a cosine."""
        on_hexagonal_axes = self.setting is not None and self.setting.centring == "R"
        _, _, ratio, cosine, *_ = self._stated_celldm()
        return on_hexagonal_axes and ratio > 0 and not cosine

    @property
    def celldm(self) -> list[float]:
        """With the first in Å."""
        a, _, ratio, *_ = stated = self._stated_celldm()
        return lattices.rhombohedral_celldm(a, ratio) if self.has_hexagonal_edges else stated

    def _stated_celldm(self) -> list[float]:
        number = self.system.number
        if not (a := number("a")):
            return [number("celldm") * BOHR, *(number("celldm", k) for k in range(2, 7))]
        if number("celldm"):
            raise ReadError("both celldm(1) and A set the lattice constant; remove one")
        return [a, number("b") / a, number("c") / a, *map(number, self.cosine_names)]

    def vector_unit(self, card: _Card) -> float:
        alat = self.celldm[0] or card.alat
        if card.option in _UNITS:
            return _UNITS[card.option]
        if card.option == "alat" and not alat:
            raise ReadError("CELL_PARAMETERS alat needs the lattice constant; add celldm(1) or A")
        if card.option not in ("", "alat", "cubic", "hexagonal"):
            raise ReadError(f"{quoted(card.option)} is no unit of CELL_PARAMETERS; correct it")
        return alat or BOHR

    def lattice(self) -> Floats:
        card = self.card("cell_parameters")
        if self.ibrav:
            if not self.celldm[0] > 0:
                raise ReadError(
                    f"ibrav = {self.ibrav} needs the lattice constant; add celldm(1) or A"
                )
            return lattices.lattice_of(self.ibrav, self.celldm)
        if card is None or len(card.rows) < 3:
            raise ReadError("ibrav = 0 needs the three rows of CELL_PARAMETERS; add them")
        rows = [row.values(0, 3, "a lattice vector", evaluated) for row in card.rows[:3]]
        return np.array(rows) * self.vector_unit(card)

    def position_unit(self, card: _Card) -> float | None:
        if card.option in ("crystal", "crystal_sg", *_UNITS):
            return _UNITS.get(card.option)
        if card.option not in ("", "alat"):
            raise ReadError(f"{quoted(card.option)} is no unit of ATOMIC_POSITIONS; correct it")
        copied = max(other.alat for other in self.cards)
        return self.celldm[0] or copied or float(np.linalg.norm(self.lattice()[0]))

    def species(self) -> list[Row]:
        card = self.card("atomic_species")
        return card.rows if card else []

    def moments(self) -> dict[str, Moment]:
        """The starting magnetizations, by the species' labels in lower case."""
        if not self.system.has("starting_magnetization"):
            return {}
        names, moments = ("starting_magnetization", "angle1", "angle2"), dict[str, Moment]()
        for place, row in enumerate(self.species(), 1):
            values = [self.system.number(name, place) for name in names]
            vector = from_spherical(np.array([values]))[0].tolist()
            moments[row.key] = vector if self.system.flag("noncolin") else values[0]
        return moments


def _cards(text: str) -> Iterator[_Card]:
    rows = LocatedRows(text, "!", "#")

    def heading(row: Row) -> re.Match[str] | None:
        return _CARD.match(" ".join(row.words[:4]))

    for row in rows:
        if found := heading(row):
            option = re.findall(r"[a-z_]+", " ".join(row.words).lower()[found.end() :])
            own = rows.while_(lambda line: not heading(line) and line.key[0] not in "&$")
            alat = sum(leading_numbers(row.after("=").without(")}").words[:1])) * BOHR
            yield _Card(found[1].lower(), "".join(option[:1]), list(own), alat)


def listings(source: Source) -> Iterator[Listing]:
    """The input of neb.x has a structure for each image."""
    original = source.verbatim()
    given = _Input(original.plain)
    for card in given.positions:
        yield replace(_listing(given, card), original=original)


def listing_of(text: str) -> Listing:
    given = _Input(text)
    return _listing(given, given.positions[0])


def _listing(given: _Input, card: _Card) -> Listing:
    stated, warnings = int(given.system.number("nat")), []
    if given.has_cards_only:
        stated = len(card.rows)
    if not 0 < stated <= len(card.rows):
        raise ReadError(
            f"nat is {stated if given.system.has('nat') else 'missing'}, and ATOMIC_POSITIONS "
            f"lists {len(card.rows)} atoms; the file is cut short, or nat is wrong"
        )
    if stated < len(card.rows) and len(card.rows[stated].words) > 3:
        warnings.append(f"more positions follow the {stated} of nat; they were left out")
    if given.ibrav and given.card("cell_parameters"):
        warnings.append(f"CELL_PARAMETERS was not used, since ibrav is {given.ibrav} and not 0")
    if given.has_hexagonal_edges:
        warnings.append(
            "the edges were taken as hexagonal; pw.x needs the rhombohedral a and cosAB"
        )
    moments, setting = given.moments(), given.setting
    atoms = [
        _atom(row, setting)._replace(moment=moments.get(row.key)) for row in card.rows[:stated]
    ]
    elements = {
        str(row.words[0]): element
        for row in given.species()
        if len(row.words) > 2 and (element := element_by_potential(row.words[0], row.words[2]))
    }
    listing = Listing(
        atoms,
        given.lattice(),
        given.position_unit(card),
        elements=elements,
        warnings=tuple(warnings),
    )
    if setting is None:
        return listing
    primitive = lattices.primitive_vectors(setting)
    return replace(
        listing,
        cell=inverse(primitive) @ given.lattice(),
        symmetry=of_setting(setting),
        declared_number=setting.number,
        primitive=primitive,
    )


def _atom(row: Row, setting: Setting | None) -> Atom:
    label = _WYCKOFF.fullmatch(row.word(1, "an atom's position")) if setting else None
    if setting and label:
        return Atom(str(row.words[0]), _wyckoff_position(row, setting, label))
    position = row.values(1, 3, "an atom's position (three numbers)", evaluated)
    movable = [flag != "0" for flag in row.words[4:7]] if len(row.words) >= 7 else None
    return Atom(str(row.words[0]), position, movable=movable)


def _wyckoff_position(row: Row, setting: Setting, label: re.Match[str]) -> list[float]:
    """From a label such as `4f`, and the values of those of x, y and z that are free."""
    letter, multiplicity = label[2] or label[3], label[1] or label[4]
    positions = {position.letter: position for position in wyckoff_table(setting).positions}
    position = positions.get(letter) or positions.get(letter.lower())
    # pw.x names a position of an R group by its multiplicity on either axes.
    counts = [position.multiplicity * factor for factor in (1, 3)] if position else []
    if position is None or int(multiplicity or counts[0]) not in counts:
        raise row.fault(f"a Wyckoff position of {setting.name}")
    free = position.span.any(axis=0)
    values = np.zeros(3)
    values[free] = row.values(2, free.sum(), f"the free values of {label[0]}", evaluated)
    return (position.span @ values + position.point / DENOMINATOR).tolist()


def with_cell(text: str, lattice: Floats) -> Iterator[Change]:
    given = _Input(text)
    card = given.card("cell_parameters")
    if card and not given.ibrav:
        words = [word for row in card.rows[:3] for word in row.words[:3]]
        yield from new_numbers(words, lattice / given.vector_unit(card))
        return
    a, b, c, *cosines = lattices.celldm_of(given.ibrav, lattice)
    values = {("celldm", k): x for k, x in enumerate([a / BOHR, b, c, *cosines], 1)}
    names = ("a", "b", "c", *given.cosine_names)
    values |= {(name, 1): x for name, x in zip(names, [a, a * b, a * c, *cosines], strict=True)}
    for (name, index), value in values.items():
        if (word := given.system.word(name, index)) and given.system.number(name, index):
            yield from new_numbers([word], [value])


def with_positions(text: str, cartesian: Floats) -> Iterator[Change]:
    given = _Input(text)
    card = given.positions[0]
    unit = given.position_unit(card)
    values = cartesian @ inverse(given.lattice()) if unit is None else cartesian / unit
    return new_numbers((word for row in card.rows for word in row.words[1:4]), values)


def write(refined: Refined, name: str) -> bytes:
    """Fractional, since phonopy reads no other positions."""
    structure = refined.structure
    magnetic = structure.moments is not None and structure.moments.any()
    return write_with_ase(
        [structure],
        name,
        pseudopotentials={symbol: f"{symbol}.UPF" for symbol in elements(structure)},
        input_data={"nspin": 2} if magnetic else {},
        crystal_coordinates=True,
    )

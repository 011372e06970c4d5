"""The cell and the listed sites of a data block."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError, StructureError
from symfind.formats.building import check_count, fractional
from symfind.formats.cif.normalizing import UNKNOWN
from symfind.formats.cif.tags import Tags
from symfind.formats.declared.contents import OVERFULL
from symfind.formats.declared.sites import Site
from symfind.formats.elements import NUMBERS, LabelReader, is_dummy, symbol_of
from symfind.formats.options import lattice_rows, spans_volume, volume_of
from symfind.formats.words import listed, number_in, quoted
from symfind.structure import Floats

_EMPTY = 1e-6
_LONGEST_TYPE = 200
_OTHER_UNIT = re.compile(r"(?i)\s\(?(?:nm|pm|bohr|a\.?u\.?|rad(?:ians?)?)\)?$")
_SHARE = r"(\d*\.?\d+)"
_SUMMED = re.compile(rf"{_SHARE} *\*? *([A-Z][A-Za-z]*)(?:\d?[-+](?= *(?:\+|$)))? *(?:\+ *|$)")
_SUFFIXED = re.compile(r"([A-Z][a-z]?)(\d?\.\d+) *")
_ALTERNATIVES = re.compile(r"([A-Z][a-z]?)\d* *[/,+] *([A-Z][a-z]?)")
_LENGTHS = tuple(f"_cell_length_{axis}" for axis in "abc")
_ANGLES = tuple(f"_cell_angle_{angle}" for angle in ("alpha", "beta", "gamma"))
_MULTIPLICITY = tuple(f"_atom_site_{kind}symmetry_multiplicity" for kind in ("", "site_"))


def read_lattice(tags: Tags) -> Floats | None:
    """With a along x and b in the xy plane. None for a molecule."""
    lengths = [tags.text(name) for name in _LENGTHS]
    # The Protein Data Bank gives a cube of 1 Å to a structure that is no crystal.
    no_cell = all(length is None or number_in(length) == 1 for length in lengths)
    if no_cell and not tags.column("_atom_site_fract_x"):
        return None
    values = []
    for name in (*_LENGTHS, *_ANGLES):
        text = tags.text(name)
        value = 90.0 if text is None and name in _ANGLES else tags.number(name)
        if value is None:
            fault = "is missing" if text is None else f"is {quoted(text)}, which is no number"
            raise ReadError(f"{name} {fault}; complete the cell")
        if text and _OTHER_UNIT.search(text):
            raise ReadError(f"{name} is {quoted(text)}, but a CIF has Å and degrees; convert it")
        values.append(value)
    if not all(abs(value) < 1e9 for value in values):
        raise StructureError("the cell holds NaN, infinity or a huge number; correct it")
    rows = lattice_rows(tuple(values))
    if not spans_volume(rows) or volume_of(rows) < 1e-9:
        raise StructureError(
            "the cell is flat: its lengths and angles span no volume; correct them"
        )
    return np.array(rows)


def read_sites(
    tags: Tags, lattice: Floats | None, declared: Collection[str], warnings: list[str]
) -> list[Site]:
    """`declared` are the elements of the file's formula."""
    frame = "fract" if tags.column("_atom_site_fract_x") else "cartn"
    count = len(tags.column(f"_atom_site_{frame}_x"))
    check_count(count)

    def column(*names: str) -> Sequence[str]:
        values = tags.column(*names) or ["?"] * count
        if len(values) != count:
            raise ReadError(
                f"there are {count} sites, but {len(values)} values of {names[0]}; "
                "put them in one loop"
            )
        return values

    symbols = column("_atom_site_type_symbol")
    typed = not UNKNOWN.issuperset(symbols)
    labels = column("_atom_site_label", "_atom_site_label_atom_id", "_atom_site_type_symbol")
    rows = zip(
        labels,
        symbols,
        zip(*(column(f"_atom_site_{frame}_{axis}") for axis in "xyz"), strict=True),
        column("_atom_site_occupancy"),
        column(*_MULTIPLICITY),
        column("_atom_site_calc_flag"),
        models := column("_atom_site_pdbx_pdb_model_num"),
        strict=True,
    )
    reader, sites, dropped, unnamed = LabelReader(labels, declared), [], [], []
    for label, symbol, coordinates, share, multiplicity, flag, model in rows:
        if model != models[0]:
            continue
        element = _element(label, symbol, reader)
        occupancy = 1.0 if share in UNKNOWN else _value(share, "occupancy", label)
        untyped = symbol in UNKNOWN and typed
        marker = flag.lower() == "dum" or (element is None and (untyped or is_dummy(label)))
        if marker or occupancy < _EMPTY or not UNKNOWN.isdisjoint(coordinates):
            dropped.append(label)
            continue
        if element is None:
            unnamed.append(label)
            element = (label.rstrip("0123456789") or "X") if symbol in UNKNOWN | {label} else symbol
        position = tuple(_value(word, "coordinate", label) for word in coordinates)
        count_stated = None if multiplicity in UNKNOWN else number_in(multiplicity)
        sites += [
            Site(label, symbol, part, position, occupancy * fraction, count_stated)
            for part, fraction in _summed(symbol) or [(element, 1.0)]
        ]
    if not sites:
        raise ReadError("there are no atoms: no site has coordinates and an occupancy; add them")
    if dropped:
        warnings.append(f"dummy, empty or unplaced sites were left out: {listed(dropped)}")
    if vague := [symbol for symbol in dict.fromkeys(symbols) if _names_several(symbol)]:
        warnings.append(
            f"only the first element of {listed(vague)} was taken, as no shares are given; "
            "list each with its occupancy"
        )
    if unnamed:
        warnings.append(f"no element is known for {listed(unnamed)}; add _atom_site_type_symbol")
    return sites if frame == "fract" or lattice is None else _made_fractional(sites, tags, lattice)


def _element(label: str, symbol: str, reader: LabelReader) -> str | None:
    if symbol in UNKNOWN:
        return reader.element(label)
    # Some programs fill the column of types with labels.
    plain = symbol_of(symbol) if symbol != label else None
    return plain or reader.element(symbol) or reader.element(label)


def _summed(symbol: str) -> list[tuple[str, float]]:
    """The parts of a type such as `0.75Sr + 0.25Ba` or `Sr0.75Ba0.25`. Empty for any other."""
    if "." not in symbol or len(symbol) > _LONGEST_TYPE:
        return []
    if not _SUMMED.sub("", symbol):
        parts = [(name, share) for share, name in _SUMMED.findall(symbol)]
    else:
        parts = [] if _SUFFIXED.sub("", symbol) else _SUFFIXED.findall(symbol)
    found = [(symbol_of(name) or LabelReader(()).element(name), float(n)) for name, n in parts]
    # `Fe2.5` is a mean valence.
    if not all(element for element, _ in found) or sum(n for _, n in found) > OVERFULL:
        return []
    return [(element, share) for element, share in found if element and share]


def _names_several(symbol: str) -> bool:
    """As `Fe/Ni` does."""
    found = _ALTERNATIVES.match(symbol)
    return found is not None and found[1] != found[2] and NUMBERS.keys() >= set(found.groups())


def _value(word: str, what: str, label: str) -> float:
    value = number_in(word)
    if value is None:
        raise ReadError(f"site {label[:20]} has {quoted(word)} as its {what}; write a number")
    if not math.isfinite(value) or abs(value) > 1e9:
        raise StructureError(
            f"the {what} of site {label[:20]} is NaN, infinite or huge; correct it"
        )
    return value


def _made_fractional(sites: list[Site], tags: Tags, lattice: Floats) -> list[Site]:
    """By the file's own matrix, if it has one."""

    def entry(kind: str, *places: int) -> float | None:
        return tags.number(
            f"_atom_sites_fract_tran_{kind}_" + "".join(map(str, places)),
            f"_atom_sites_fract_transf_{kind}" + "".join(f"[{place}]" for place in places),
        )

    cartesian = np.array([site.position for site in sites])
    positions = fractional(lattice, cartesian)
    entries = [entry("matrix", row, column) for row in (1, 2, 3) for column in (1, 2, 3)]
    if None not in entries:
        given = cartesian @ np.array(entries, dtype=np.float64).reshape(3, 3).T
        if not np.allclose(given, positions, atol=1e-3):  # else ours has more digits
            positions = given
        positions += [entry("vector", row) or 0.0 for row in (1, 2, 3)]
    if not np.isfinite(positions).all():
        raise StructureError("the matrix to fractional coordinates holds NaN; correct it")
    rows = zip(sites, positions.tolist(), strict=True)
    return [replace(site, position=tuple(position)) for site, position in rows]

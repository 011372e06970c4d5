"""The input of Gaussian, after its manual's Molecule Specifications. ASE builds a Z-matrix."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import check_count
from symfind.formats.kinds import NO_ATOM, is_marker, of_number
from symfind.formats.listing import Atom, Listing, first_axes
from symfind.formats.rows import Parse, Row, lines_of
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.formats.words import cause_of, is_count, leading_numbers, number_in

_LINK = re.compile(r"(?im)^[ \t]*--link1--.*\n?")
_FROM_CHECKPOINT = re.compile(r"geom\w*\s*[=(][^)\n]{0,80}?(?:check|chk)")
_UNITS = re.compile(r"\bunits?\s*(?:=\s*)?(\([^)]{0,40}\)|\w+)")
_DETAILS = re.compile(r"\([^()]*\)")
"""Such as `(Iso=13)` and `(Fragment=1)`."""


def listings(source: Source) -> Iterator[Listing]:
    """One for each job that has a geometry of its own."""
    first_line, found = 1, False
    for job in _LINK.split(source.text()):
        sections = _sections(job, first_line)
        first_line += job.count("\n") + 1
        route = " ".join(row.text for row in sections[0]).lower() if sections else ""
        if route and not _FROM_CHECKPOINT.search(route):
            found = True
            yield _listing(route, sections[1:])
    if not found:
        raise ReadError("no job has a geometry: it is in a checkpoint file; convert that to XYZ")


def _sections(job: str, first_line: int) -> list[list[Row]]:
    """From the route on. Blank lines end them."""
    lines = (
        Row(re.sub("[,=]", " ", _DETAILS.sub("", line.partition("!")[0])).split(), number, line)
        for number, line in enumerate(lines_of(job), first_line)
        if line.lstrip()[:1] not in ("!", "%")
    )
    return [
        list(rows) for filled, rows in groupby(lines, lambda row: bool(row.text.strip())) if filled
    ]


def _starts_molecule(row: Row) -> bool:
    """With charge and multiplicity, once or for each layer or fragment."""
    return len(row.words) >= 2 and all(is_count(word.lstrip("+-")) for word in row.words)


def _listing(route: str, sections: list[list[Row]]) -> Listing:
    place = next(
        (k for k, rows in enumerate(sections[:2]) if len(rows) > 1 and _starts_molecule(rows[0])),
        None,
    )
    if place is None:
        raise ReadError(
            "the charge, the multiplicity and the atoms must follow the title; add them"
        )
    rows = [row for row in sections[place][1:] if row.words]
    end = next((k for k, row in enumerate(rows) if row.key.endswith(":")), len(rows))
    parse = _with_variables(chain(rows[end:], *sections[place + 1 : place + 3]))
    units = "".join(_UNITS.findall(route))
    unit = BOHR if "au" in units or "bohr" in units else 1.0
    vectors = [_cartesian(row, parse) for row in rows[:end] if row.key == "tv"][:3]
    sites = [row for row in rows[:end] if row.key != "tv"]
    check_count(len(sites))
    if sites and len(sites[0].words) < 4:
        positions = _from_z_matrix(sites, parse, math.degrees(1) if "rad" in units else 1.0)
    else:
        positions = [_cartesian(row, parse) for row in sites]
    atoms = [_atom(row, position) for row, position in zip(sites, positions, strict=True)]
    ghosts = (a.kind for a in atoms if is_marker(a.kind) or a.kind.lower().endswith("-bq"))
    cell = np.array(vectors + [[0.0] * 3] * (3 - len(vectors))) * unit
    return Listing(atoms, cell, unit, first_axes(len(vectors)), dict.fromkeys(ghosts, NO_ATOM))


def _with_variables(rows: Iterable[Row]) -> Parse:
    """What reads a number, or the name of one that the rows set, with or without a sign."""
    variables: dict[str, float] = {}
    for row in rows:
        if row.key[:1].isalpha() and (values := leading_numbers(row.words[1:2])):
            for sign, factor in (("", 1), ("+", 1), ("-", -1)):
                variables.setdefault(sign + row.key, factor * values[0])
    return lambda word: variables.get(word.lower(), number_in(word))


def _has_freeze_code(row: Row) -> bool:
    """A 0 or a negative whole number between the element and three coordinates."""
    coded = len(row.words) > 4 and re.fullmatch(r"0|-\d+", row.words[1])
    return bool(coded) and row.words[4].upper() not in ("H", "M", "L")  # an ONIOM layer


def _cartesian(row: Row, parse: Parse) -> list[float]:
    refers = len(row.words) > 4 and is_count(row.words[1]) and row.words[1] != "0"
    if refers and parse(row.words[4]) is not None:
        raise ReadError(f"line {row.number}: Z-matrix rows among Cartesian ones are not read")
    return row.values(1 + _has_freeze_code(row), 3, "an element and its position", parse)


def _atom(row: Row, position: list[float]) -> Atom:
    """Of `C`, `6`, `C1`, `C-CT--0.12`, or the ghost `C-Bq`."""
    name = row.words[0]
    kind = name if name.lower().endswith("-bq") else name.partition("-")[0] or "X"
    kind = of_number(int(kind)) if is_count(kind) else kind
    element = re.sub(r"\d.*", "", kind).capitalize()
    frozen = _has_freeze_code(row) and row.words[1] != "0"
    return Atom(element, position, label=kind, movable=[not frozen] * 3)


def _from_z_matrix(rows: list[Row], parse: Parse, degrees: float) -> list[list[float]]:
    from ase.io.zmatrix import parse_zmatrix

    places, lines = dict[str, int](), []
    for place, row in enumerate(rows, 1):
        words = ["H"]
        for column in range(1, min(2 * place - 1, 7), 2):
            name = row.word(column, "an earlier atom").lower()
            other = int(name) if is_count(name) else places.get(name, 0)
            if not 0 < other < place:
                raise row.fault("the names or numbers of earlier atoms")
            value = row.value(column + 1, "a length or an angle, or a variable that is set", parse)
            words += [str(other), f"{value * (degrees if column > 1 else 1):.14f}"]
        if row.words[7:8] in (["1"], ["-1"]):
            raise ReadError(f"line {row.number}: two bond angles in a Z-matrix row are not read")
        places[row.key] = place
        lines.append(" ".join(words))
    try:
        return parse_zmatrix(lines).positions.tolist()
    except (ValueError, RuntimeError, AssertionError) as error:
        raise ReadError(
            f"the Z-matrix gives no structure ({cause_of(error)}); correct it"
        ) from None

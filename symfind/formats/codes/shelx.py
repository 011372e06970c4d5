"""The res and ins files of SHELX, after the SHELXL manual; and the res files of AIRSS."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.declared.contents import Formula
from symfind.formats.declared.operations import CellOperations, parse_operations, with_centring
from symfind.formats.kinds import markers_among
from symfind.formats.listing import Atom, Listing, cell_of
from symfind.formats.rows import CutShortError, Row, Rows, lines_of
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers, listed, number_in
from symfind.structure import Floats, Scalar

_INSTRUCTIONS = (
    "abin", "acta", "afix", "anis", "ansc", "ansr", "basf", "bede", "bind", "bloc", "bond", "bump",
    "cgls", "chiv", "conf", "conn", "damp", "dang", "defs", "delu", "dfix", "disp", "dsul", "eadp",
    "egen", "eqiv", "esel", "exti", "exyz", "find", "flat", "fmap", "free", "frag", "grid", "hfix",
    "hope", "htab", "init", "isor", "laue", "list", "lone", "l.s.", "merg", "mind", "mole", "more",
    "mpla", "ncsy", "neut", "ntry", "omit", "patt", "phan", "phas", "plan", "plop", "prig", "psee",
    "rem", "resi", "rigu", "rtab", "sadi", "same", "shel", "simu", "size", "spec", "spin", "stir",
    "sump", "swat", "temp", "texp", "time", "tref", "twin", "twst", "vect", "wght", "wigl", "wpdb",
    "xnpd", "zerr",
)  # fmt: skip
"""Those that do not bear on the atoms."""
_CENTRINGS = "PIRFABC"
_ATOM = re.compile(r"\s*\S+\s+-?\d+\s+[-+.\d]")
_INDENTED = "indented"
"""Stands for an instruction, before the name in a comment that has the form of an atom."""
_PEAK = re.compile(r"q\d*")
_SEARCH_TITLE = re.compile(r"\) +n +- +\d+\s*$")
"""The end of the title that AIRSS writes."""
_FREE_VARIABLE = 10
"""A parameter is `10 m + p`: fixed at p if m is 1, and else p times the free variable m."""


@dataclass
class _Model:
    """One structure, as its instructions build it up."""

    title: Row | None = None
    cell: Floats | None = None
    lattice_type: int = 1
    triplets: list[str] = field(default_factory=list)
    scatterers: list[str] = field(default_factory=list)
    amounts: list[float] = field(default_factory=list)
    variables: list[float] = field(default_factory=list)
    shift: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0, 1.0])
    occupancy_of_part: float | None = None
    riding: bool = False
    atoms: list[Atom] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    indented: list[str] = field(default_factory=list)

    @property
    def from_search(self) -> bool:
        return bool(self.title and _SEARCH_TITLE.search(self.title.text))

    def take(self, row: Row) -> None:
        name, numbers = row.key.partition("_")[0], leading_numbers(row.words[1:])
        if name == "cell":
            values = row.values(2, 6, "the wavelength, three lengths and three angles")
            self.cell = cell_of(values[:3], values[3:])
        elif name == "latt":
            self.lattice_type = row.integer(1, "the lattice type") if numbers else 1
            if not 1 <= abs(self.lattice_type) <= len(_CENTRINGS):
                raise row.fault("a lattice type from 1 to 7, with or without a minus sign")
        elif name == "symm":
            self.triplets.append(row.text.partition("!")[0].strip()[4:])
        elif name == "sfac":  # the long form has one element and its scattering factors
            self.scatterers += [
                w.lstrip("$").capitalize() for w in row.words[1:] if number_in(w) is None
            ]
        elif name == "unit":
            self.amounts = numbers
        elif name == "fvar":
            self.variables += numbers
        elif name == "move":
            self.shift = numbers[:4] + [0.0, 0.0, 0.0, 1.0][len(numbers) :]
        elif name == "part":
            self.occupancy_of_part = numbers[1] if numbers[1:] and numbers[1] != 11 else None
        elif name == _INDENTED:
            self.indented += row.words[1:]
        elif name == "afix":
            self.riding = bool(numbers and numbers[0])
        # Of an instruction that is not listed, only the form tells that it is no atom.
        elif name not in _INSTRUCTIONS and not _PEAK.fullmatch(name) and _ATOM.match(row.text):
            self._take_atom(row)

    def _take_atom(self, row: Row) -> None:
        what = "an atom: its name, its number in SFAC and its position"
        kind = abs(row.integer(1, what))
        if not 1 <= kind <= len(self.scatterers):
            raise row.fault(what)
        position = [self._value(code, row) for code in row.values(2, 3, what)]
        if self.riding and not any(position):  # SHELXL has yet to place it
            self.unplaced.append(row.words[0])
            return
        rest = leading_numbers(row.words[5:])
        occupancy = self._value(self.occupancy_of_part or (rest or [1.0])[0], row)
        moved = [shift + self.shift[3] * x for shift, x in zip(self.shift, position, strict=False)]
        spin = rest[1] if self.from_search and len(rest) == 2 else None
        self.atoms.append(Atom(self.scatterers[kind - 1], moved, spin, occupancy, row.words[0]))

    def _value(self, code: float, row: Row) -> float:
        if not _FREE_VARIABLE / 2 < abs(code) < 1e6:
            return code
        variable = round(abs(code) / _FREE_VARIABLE)
        part = round(code - np.copysign(variable * _FREE_VARIABLE, code), 10)
        if variable == 1:
            return part
        if variable > len(self.variables):
            raise row.fault(f"no free variable past the {len(self.variables)} of FVAR")
        return part * (self.variables[variable - 1] - (code < 0))

    def symmetry(self) -> CellOperations | None:
        """A positive LATT adds the inversion."""
        if self.lattice_type == -1 and not self.triplets:
            return None
        group = parse_operations(("x,y,z", *self.triplets))
        if self.lattice_type > 0:
            group = group.times(parse_operations(("x,y,z", "-x,-y,-z")))
        group = with_centring(group, _CENTRINGS[abs(self.lattice_type) - 1])
        if not group.closed:
            raise ReadError("the operations of LATT and SYMM are no group; correct them")
        return group

    def listing(self) -> Listing:
        if self.cell is None:
            raise ReadError("there is no CELL line; add it, or check --input-format")
        content = zip(self.scatterers, self.amounts, strict=False)
        formula = " ".join(f"{element}{amount:g}" for element, amount in content if amount > 0)
        words = self.title.words[1:] if self.title else []
        info: dict[str, Scalar] = {}
        if self.from_search and len(figures := leading_numbers(words[1:4])) == 3:
            info = {"name": words[0], "pressure": figures[0], "enthalpy": figures[2]}
        note = f"atoms that have no position yet were left out: {listed(self.unplaced)}"
        comments = f"indented atoms are comments, and were left out: {listed(self.indented)}"
        return Listing(
            self.atoms,
            self.cell,
            None,
            elements=markers_among(self.scatterers),
            symmetry=self.symmetry(),
            divided_occupancies=True,
            formula=Formula.of(formula, 1),
            title=" ".join(words),
            info={key: x for key, x in info.items() if isinstance(x, str) or np.isfinite(x)},
            warnings=(note,) * bool(self.unplaced) + (comments,) * bool(self.indented),
        )


def listings(source: Source) -> Iterator[Listing]:
    """A pack of AIRSS has one structure after another."""
    model: _Model | None = _Model()
    in_fragment = False
    for row in _instructions(source.each_line(), source):
        if row.key == "titl":
            if model and model.atoms:
                yield model.listing()
            model = _Model(row)
        elif model and row.key in ("end", "hklf"):
            yield model.listing()
            model = None
        elif row.key in ("frag", "fend"):
            in_fragment = row.key == "frag"
        elif model and not in_fragment:
            model.take(row)
    if model and (model.from_search or not model.atoms):
        raise CutShortError("END")
    if model:
        yield replace(listing := model.listing(), warnings=(*listing.warnings, _NO_END))


_NO_END = "there is no HKLF or END, so atoms may be missing; check that the file is whole"


def _instructions(lines: Iterable[str], source: Source) -> Iterator[Row]:
    """A line that ends in = goes on. Any other that starts with a blank is a comment."""
    rows, margin = Rows(lines, "!"), None
    for row in rows:
        indent = len(row.text) - len(row.text.lstrip())
        margin = indent if margin is None else margin
        words, texts = list(row.words), [row.text]
        while words[-1].endswith("=") and row.key not in ("rem", "titl") and rows.peek():
            rest = rows.take("the rest of a line")
            words[-1:] = [*words[-1][:-1].split(), *rest.words]
            texts[-1:] = [texts[-1].partition("=")[0], rest.text]
        if row.key[0] == "+" and indent == margin:
            yield from _instructions(lines_of(source.included(words[0].lstrip("+"))), source)
        elif indent <= margin:
            yield row._replace(words=words, text=" ".join(texts))
        elif row.key[0].isalpha() and _ATOM.match(row.text) and len(leading_numbers(words[1:])) > 3:
            yield row._replace(words=[_INDENTED, words[0]])

"""The input of ABINIT, after its user guide and its list of variables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.codes import abinit_variables as abinit
from symfind.formats.editing import differs, replacing, written
from symfind.formats.listing import Listing, same_structure
from symfind.formats.rows import Word, repeat_in, without_comments, without_strings
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.formats.verbatim import Change
from symfind.lattice.normal_forms import inverse
from symfind.lattice.parameters import lengths_and_angles
from symfind.structure import Floats

_INCLUDE = re.compile(r"""(?im)^[ \t]*include[ \t]+("[^"\n]*"|'[^'\n]*')""")
_FROM_EARLIER_RESULTS = ("getxred", "getxcart", "getcell")
_WORD = re.compile(r"[^\s=,]+")


def listings(source: Source) -> Iterator[Listing]:
    """A structure for each dataset that has one of its own."""
    original = source.verbatim()
    text, found = original.plain, 1
    while found:
        text, found = _INCLUDE.subn(lambda line: source.included(line[1]), text)
    for listing in _listings(text):
        yield replace(listing, original=original)


def _listings(text: str) -> Iterator[Listing]:
    for place, dataset in enumerate(_datasets(text)):
        if not (place and any(map(dataset.integer, _FROM_EARLIER_RESULTS))):
            yield abinit.listing_of(dataset)


def _datasets(text: str) -> Iterator[abinit.Dataset]:
    plain = without_strings(without_comments(text, "#", "!"))
    words = (Word.at(word[0], word.start()) for word in _WORD.finditer(plain))
    return abinit.datasets(abinit.variables_in(words))


def listing_of(text: str) -> Listing:
    first, *others = _listings(text)
    if not all(same_structure(first, other) for other in others):
        raise ReadError("the datasets have different structures")
    return first


def with_cell(text: str, lattice: Floats) -> Iterator[Change]:
    """By `acell` if that is enough, else by `rprim` or `angdeg`."""
    dataset = next(_datasets(text))
    acell, rprim, angdeg = map(dataset.variable, ("acell", "rprim", "angdeg"))
    given = dataset.directions() * dataset.scales()
    factors = np.linalg.norm(lattice, axis=1) / np.linalg.norm(given, axis=1)
    only_lengths = np.allclose(given * factors[:, None], lattice, rtol=0, atol=1e-11)
    lengths = dataset.values("acell", 3, lengths=True)
    if acell and lengths is not None and (only_lengths or (angdeg and not rprim)):
        yield from _new_values(acell, lengths * factors / (acell.unit or BOHR))
        if angdeg and not rprim:
            yield from _new_values(angdeg, lengths_and_angles(lattice)[1])
    elif rprim:
        yield from _new_values(rprim, lattice / dataset.scales())
    else:
        rows = (" ".join(map(written, row)) for row in (lattice / dataset.scales()).tolist())
        start = "" if text.endswith("\n") else "\n"
        yield Change(len(text), len(text), start + "rprim " + "\n      ".join(rows) + "\n")


def with_positions(text: str, cartesian: Floats) -> Iterator[Change]:
    dataset = next(_datasets(text))
    name = dataset.positions_name
    if name and (variable := dataset.variable(name)):
        lattice = dataset.directions() * dataset.scales()
        unit = 1.0 if name == "xangst" else variable.unit or BOHR
        values = cartesian @ inverse(lattice) if name == "xred" else cartesian / unit
        yield from _new_values(variable, values)


def _new_values(variable: abinit.Variable, table: Floats) -> Iterator[Change]:
    """A repeat such as `3*5.4` stays one, if its values stay equal."""
    values, done = table.ravel().tolist(), 0
    for word in variable.words:
        times, text = (len(values), word[1:]) if word[0] == "*" else repeat_in(word)
        own, done = values[done : done + times], done + times
        if any(differs(evaluated(text), value) for value in own):
            new = list(map(written, own))
            repeat = len(new) > 1 and len(set(new)) == 1
            yield replacing(word, f"{len(new)}*{new[0]}" if repeat else " ".join(new))

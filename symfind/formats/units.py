"""Units of length in Å and of energy in eV. The constants are CODATA's of 2018."""

from __future__ import annotations

from symfind.errors import ReadError
from symfind.formats.words import quoted

BOHR = 0.529177210903
HARTREE = 27.211386245988
RYDBERG = HARTREE / 2

_LENGTHS = {
    spelling: size
    for spellings, size in (
        ("a å ang angs angstr angstrom angstroms angstroem", 1.0),
        ("bohr bohrs a0 au a.u. a.u", BOHR),
        ("nm", 10.0),
        ("pm", 0.01),
        ("cm", 1e8),
        ("m", 1e10),
    )
    for spelling in spellings.split()
}


def is_length_unit(word: str) -> bool:
    return word.lower() in _LENGTHS


def length_unit(word: str) -> float:
    """The Å in one of a unit."""
    if not is_length_unit(word):
        raise ReadError(f"{quoted(word)} is no unit of length; write one such as angstrom or bohr")
    return _LENGTHS[word.lower()]

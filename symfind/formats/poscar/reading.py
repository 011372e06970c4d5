"""POSCAR and CONTCAR files, after the VASP wiki's page on them.

Importing ASE would take longer than all the rest of a run on one such file.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError, StructureError, SymfindError
from symfind.formats.building import (
    MOVABLE,
    VELOCITIES,
    Extras,
    check_count,
    fractional,
    pure,
    with_species,
)
from symfind.formats.checks import cut_off
from symfind.formats.elements import NUMBERS, LabelReader, symbol_of
from symfind.formats.options import spans_volume, volume_of
from symfind.formats.sources import Part, Source
from symfind.formats.words import is_count, leading_numbers, quoted
from symfind.structure import Floats, Scalar, Species, Structure

_HEADER_LENGTH = 1 << 14
_HEADER_LINES = 100
_NEXT_STRUCTURE = r"(?im)^[\d ]+\n[sdck]|^direct configuration"
"""Counts and then a mode, or a further step of an XDATCAR."""
_REST = "what follows its positions"
_COMMENT = re.compile(r"[!#].*")
_JOINED_NUMBERS = re.compile(r"(\.\d+)(-\d*\.)")
_FORMULA_PART = re.compile(r"([A-Z][a-z]?)(\d*)")


class _Lines:
    """The lines of a file, one after another, as words."""

    def __init__(self, text: str) -> None:
        self._lines = text.rstrip().split("\n")
        self.number = 0
        """Of the last one taken, from 1."""

    @property
    def left(self) -> int:
        return len(self._lines) - self.number

    def peek(self, ahead: int = 0) -> str:
        return self._lines[self.number + ahead] if ahead < self.left else ""

    def skip_blank(self) -> None:
        while self.left and not _words(self.peek()):
            self.number += 1

    def take(self, what: str) -> list[str]:
        self.skip_blank()
        if not self.left:
            raise ReadError(f"the file ends before {what}; it is cut short, or no POSCAR")
        self.number += 1
        return _words(self._lines[self.number - 1])

    def vector(self, what: str) -> tuple[list[float], list[str]]:
        """Three numbers, and the words after them."""
        words = self.take(what)
        values = leading_numbers(words[:3])
        if len(values) < 3:  # Fortran's fixed columns leave no space before a wide negative number
            words = _JOINED_NUMBERS.sub(r"\1 \2", " ".join(words)).replace("-.", " -.").split()
            words = _JOINED_NUMBERS.sub(r"\1 \2", " ".join(words)).replace(", ", " ").split()
            values = leading_numbers(words[:3])
        if len(values) < 3:
            raise self.fault(f"{what} (three numbers)")
        return values, words[3:]

    def fault(self, what: str) -> ReadError:
        found = quoted(self._lines[self.number - 1])
        return ReadError(f"line {self.number} should hold {what}, but has {found}; correct it")


def _words(line: str) -> list[str]:
    return (_COMMENT.sub("", line) if "!" in line or "#" in line else line).split()


class Poscar(NamedTuple):
    text: str
    potentials: tuple[str, ...]
    """The names in the POTCAR beside a file that names no elements."""


def split(source: Source, name: str) -> Iterator[Part]:
    text = source.text()
    yield Part(Poscar(text, () if _has_names(text) else _potentials(source)), len(text))


def _has_names(text: str) -> bool:
    lines = _Lines(text[:_HEADER_LENGTH])
    try:
        _title(lines)
        _cell(lines)
        return bool(_names_and_counts(lines)[0])
    except SymfindError:
        return False


def read(poscar: Poscar, by_label: bool) -> Structure:
    lines = _Lines(poscar.text)
    title = _title(lines)
    scales, vectors = _cell(lines)
    names, counts = _names_and_counts(lines)
    selective, cartesian = _modes(lines)
    total = sum(counts)
    if total > lines.left:
        raise ReadError(
            f"the counts promise {total:,} atoms, but only {lines.left:,} lines follow; "
            "the file is cut short, or the counts are wrong"
        )
    rows = [lines.vector("an atom's position") for _ in range(total)]
    lattice, positions = _geometry(scales, vectors, cartesian, [row[0] for row in rows])

    arrays, warnings = {}, _doubts(lines, total, poscar.text)
    if selective:
        flags = [[word.lstrip(".")[:1] not in "Ff" for word in (*r[1], *"TTT")[:3]] for r in rows]
        arrays[MOVABLE] = np.array(flags)
    following = lines.left
    velocities = None if warnings else _velocities(lines, total)
    if velocities is not None:
        arrays[VELOCITIES] = velocities
    whole = following == (0 if velocities is None else total + 1)

    named = names or (
        _names_in_title(title, counts)
        or _names_after_positions([row[1] for row in rows], counts)
        or (list(poscar.potentials) if len(poscar.potentials) == len(counts) else None)
    )
    labels = named or [f"X{place + 1}" for place in range(len(counts))]
    labels, counts = [x for x, n in zip(labels, counts, strict=True) if n], [n for n in counts if n]
    groups = np.repeat(np.arange(len(counts)), counts)
    types, species = with_species(groups, _species(labels, by_label))
    kinds = [label.partition("/")[0] for label in labels]
    merged = len(set(kinds)) > len(species)
    return Structure(
        lattice,
        positions,
        types,
        species,
        labels=tuple(labels[group] for group in groups.tolist()),
        kinds=tuple(kinds[group] for group in groups.tolist()) if merged else None,
        warnings=tuple(warnings),
        info=_info(title),
        extras=Extras(title, arrays, groups=groups, unread=() if whole else (_REST,)),
    )


def _info(title: str) -> dict[str, Scalar]:
    if "=" not in title:
        return {}
    from symfind.formats.pairs import info_of, pairs_in

    return info_of(pairs_in(title))


def _title(lines: _Lines) -> str:
    """The first line, which may be blank. Blank lines before a title are passed over."""
    while lines.left > 1 and not lines.peek().strip() and not _starts_cell(lines):
        lines.number += 1
    title = lines.peek().strip()
    lines.number += 1
    return title


def _starts_cell(lines: _Lines) -> bool:
    scale, vector = (leading_numbers(_words(lines.peek(ahead))) for ahead in (1, 2))
    return bool(scale) and len(vector) >= 3


def _cell(lines: _Lines) -> tuple[list[float], list[list[float]]]:
    scales = leading_numbers(lines.take("the scale factor")[:3])
    scales = scales[:1] if len(scales) == 2 else scales
    if not scales or 0 in scales or (len(scales) == 3 and min(scales) < 0):
        raise lines.fault("the scale (one number that is not 0, or three positive ones)")
    vectors = [lines.vector("a lattice vector")[0] for _ in range(3)]
    if not np.isfinite([*scales, volume_of(vectors)]).all():
        raise StructureError("the cell holds NaN, infinity or a huge number; correct it")
    if not spans_volume(vectors):
        raise StructureError("the cell is flat: its vectors span no volume; correct them")
    if scales[0] < 0:  # a volume
        scales = [(-scales[0] / volume_of(vectors)) ** (1 / 3)]
    return scales, vectors


def _names_and_counts(lines: _Lines) -> tuple[list[str], list[int]]:
    """VASP wraps both lines after 20 species."""
    names: list[str] = []
    words = lines.take("the numbers of atoms")
    while not is_count(words[0]):
        if leading_numbers(words[:1]) or len(names) > 1000:
            raise lines.fault("the species, or the whole number of atoms of each")
        names += words
        words = lines.take("the numbers of atoms")
    counts = _counts_in(words)
    while (len(counts) < len(names) or not names) and _only_counts(lines.peek()):
        counts += _counts_in(lines.take("the numbers of atoms"))
    if names and len(names) < len(counts):
        raise lines.fault(f"one count for each of the {len(names)} species")
    if any(name in NUMBERS for name in names[len(counts) :]):
        raise lines.fault(f"one count for each of the {len(names)} species")
    check_count(sum(counts))
    if not sum(counts):
        raise StructureError("there are no atoms: the counts are all 0; correct them")
    return names[: len(counts)], counts


def _counts_in(words: list[str]) -> list[int]:
    end = next((place for place, word in enumerate(words) if not is_count(word)), len(words))
    return [int(word) for word in words[:end]]


def _only_counts(line: str) -> bool:
    words = _words(line)
    return bool(words) and all(map(is_count, words))


def _modes(lines: _Lines) -> tuple[bool, bool]:
    """Whether the dynamics are selective, and the positions Cartesian. One letter decides."""

    def letter() -> str:
        if lines.left > 1 and not lines.peek().strip() and leading_numbers(lines.peek(1).split()):
            lines.number += 1
            return "d"
        first = lines.take("the line with Direct or Cartesian")[0][0].lower()
        if not first.isalpha():
            raise lines.fault("the word Direct or Cartesian")
        return first

    mode = letter()
    return mode == "s", (letter() if mode == "s" else mode) in "ck"


def _geometry(
    scales: list[float], vectors: list[list[float]], cartesian: bool, rows: list[list[float]]
) -> tuple[Floats, Floats]:
    """The lattice and the fractional positions. Three scales stretch x, y and z."""
    with np.errstate(all="ignore"):
        lattice, positions = np.array(vectors) * scales, np.array(rows)
        return lattice, fractional(lattice, positions * scales) if cartesian else positions


def _doubts(lines: _Lines, atoms: int, text: str) -> list[str]:
    """About what follows the positions, or fails to."""
    if not lines.left:
        return list(filter(None, [cut_off(text)]))
    if len(leading_numbers(_words(lines.peek())[:3])) == 3:
        return [f"more positions follow the {atoms} that the counts promise; they were left out"]
    # Velocities and the three blocks of a predictor may come between.
    following = map(lines.peek, range(min(lines.left, 4 * atoms + _HEADER_LINES)))
    if re.search(_NEXT_STRUCTURE, "\n".join(map(" ".join, map(_words, following)))):
        return ["another structure follows the first, and was left out; give each its own file"]
    return []


def _velocities(lines: _Lines, atoms: int) -> Floats | None:
    """Those of a CONTCAR. The structure is whole without them, so a fault here is none."""
    if lines.peek().strip()[:1] in ("L", "l"):  # the lattice's own, with its vectors
        lines.number += 8
    if lines.left <= atoms or lines.peek().strip()[:1] not in "CcKk":
        return None
    lines.number += 1
    with suppress(ReadError):
        return np.array([lines.vector("a velocity")[0] for _ in range(atoms)])
    return None


def _species(labels: list[str], by_label: bool) -> list[Species]:
    reader, repeats, seen = LabelReader(labels), Counter(labels), Counter[str]()
    species = []
    for label in labels:
        name = label.partition("/")[0] or label
        element = symbol_of(name) or reader.element(name)
        seen[label] += 1
        if by_label:
            numbered = f"{name}{'' if name.isalpha() else '_'}{seen[label]}"
            species.append(pure(element or name, numbered if repeats[label] > 1 else name))
        else:
            species.append(pure(element or name))
    return species


def _names_in_title(title: str, counts: list[int]) -> list[str] | None:
    """`Si O` lists elements, and so does `Si3 O6` or `SiO2` if it agrees with the counts."""
    words = title.replace(",", " ").split()
    plain = [word.partition("_")[0] for word in words]
    start, after = plain[: len(counts)], plain[len(counts) :]
    lists_them = len(start) == len(counts) and all(word in NUMBERS for word in start)
    # In `I 4/m m m` or `In a box`, the first word is no element.
    if lists_them and (not after or (len(counts) > 1 and after[0] not in NUMBERS)):
        return start
    for formula in ("".join(words), *words[:1]):
        parts = _FORMULA_PART.findall(formula[:400])
        whole = "".join(name + size for name, size in parts) == formula
        if whole and len(parts) == len(counts) and all(name in NUMBERS for name, _ in parts):
            sizes = [int(size or 1) for _, size in parts]
            agrees = all(s * counts[0] == n * sizes[0] for s, n in zip(sizes, counts, strict=True))
            # `P1`, `C2` and `B2` name groups and structure types.
            if agrees and (len(parts) > 1 or len(parts[0][0]) > 1):
                return [name for name, _ in parts]
    return None


def _names_after_positions(tails: list[list[str]], counts: list[int]) -> list[str] | None:
    """Some programs write each atom's element at the end of its line."""
    names, start = [], 0
    for count in counts:
        ends = {tail[-1] if len(tail) in (1, 4) else "" for tail in tails[start : start + count]}
        if len(ends) != 1 or not ends <= NUMBERS.keys():
            return None
        names.append(ends.pop())
        start += count
    return names


def _potentials(source: Source) -> tuple[str, ...]:
    with suppress(SymfindError):
        names = re.findall(r"TITEL *= *\S+ +(\S+)", source.beside("POTCAR") or "")
        if all(map(symbol_of, names)):
            return tuple(names)
    return ()

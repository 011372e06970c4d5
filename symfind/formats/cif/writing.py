"""CIF and magnetic CIF."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from symfind.analyses.refine import Refined
from symfind.formats.cif.identity import BLOCK, BLOCK_CODE, OWN_LOOP, block_name, has_own_tag
from symfind.formats.cif.written_groups import AsymmetricUnit, asymmetric_unit
from symfind.formats.columns import FRACTION_DIGITS, LENGTH_DIGITS, one_line, one_word, rows
from symfind.formats.declared.operations import CellOperations
from symfind.formats.elements import LabelReader
from symfind.groups.operations import IDENTITY
from symfind.groups.triplets import format_triplet
from symfind.lattice.normal_forms import inverse
from symfind.lattice.parameters import lengths_and_angles
from symfind.results.formulas import contents_of, format_formula
from symfind.structure import Floats, Scalar, Structure

_Row = tuple[int, str, str, float]
"""An atom, and the label, element and occupancy of one of its parts."""


def write(refined: Refined, name: str) -> bytes:
    return cif_text(refined, magnetic=name == "mcif").encode()


def as_later_piece(data: bytes, place: int) -> bytes:
    """The blocks of a CIF need names that differ."""
    return b"\n" + data.replace(b"\n", b"_%d\n" % (place + 1), 1)


def moment_notes(structure: Structure, name: str) -> list[str]:
    if name == "cif":
        return ["the moments were left out of this cif file; use --to mcif or extxyz"]
    if structure.moments is not None and structure.moments.ndim == 1:
        return ["the collinear moments were laid along c; --to extxyz keeps them scalar"]
    return []


def cif_text(refined: Refined, magnetic: bool) -> str:
    structure, symmetry = refined.structure, refined.symmetry
    magnetic = magnetic and structure.moments is not None and any(structure.periodic)
    unit = asymmetric_unit(refined, magnetic)
    # Lengths and angles mean a right-handed cell, so a left-handed one is written as -a, -b, -c.
    hand = np.sign(np.linalg.det(structure.lattice))
    listed = list(_listed_parts(structure, np.unique(unit.leaders).tolist()))
    lines = _head(structure, re.sub(r"[^\w.]", "", symmetry.formula)[:60])
    if not unit.whole_group and symmetry.group_name != "P1 (1)":
        lines.append(f"# All atoms are listed. Their group is {symmetry.group_name}.")
    lines += _formula(structure)
    if any(structure.periodic):
        lines += _cell(structure.lattice)
        lines += _magnetic_group(refined, unit) if magnetic else _space_group(refined, unit)
    lines += _sites(structure, unit, listed, hand)
    if magnetic:
        lines += _moments(structure, listed, hand)
    return "\n".join([*lines, *_other_values(structure)]) + "\n"


def _head(structure: Structure, formula: str) -> list[str]:
    """The block keeps its name and its codes."""
    name = block_name(structure.info) or formula
    lines = [f"data_{name}", *[_item(BLOCK_CODE, name)] * (name != formula)]
    tagged = ((key, value) for key, value in structure.info.items() if has_own_tag(key))
    return lines + [_item(f"_{key}", _one_value(value)) for key, value in tagged]


def _other_values(structure: Structure) -> list[str]:
    named = (BLOCK,) if block_name(structure.info) else ()
    pairs = [
        f"{_quoted(_one_value(key))} {_quoted(_one_value(value))}"
        for key, value in structure.info.items()
        if key not in named and not has_own_tag(key)
    ]
    return _loop(OWN_LOOP, ("key", "value"), pairs) if pairs else []


def _one_value(value: Scalar) -> str:
    """A quote before a blank would end the value, so not both kinds may stand there."""
    text = one_line(str(value))
    return text.replace('" ', "' ") if "' " in text else text


def _item(tag: str, value: object) -> str:
    return f"{tag:<40} {_quoted(str(value))}"


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w.+-][\w.+/()-]*", text, re.ASCII) and not re.match(
        r"(?i)_|[a-z]{4,}_", text
    ):
        return text
    return f'"{text}"' if "'" in text and '" ' not in text else f"'{text}'"


def _loop(prefix: str, names: Iterable[str], lines: Iterable[str]) -> list[str]:
    return ["", "loop_", *(prefix + name for name in names), *lines]


def _formula(structure: Structure) -> list[str]:
    contents = contents_of(structure)
    amounts, reduced = contents.composition, contents.reduced
    parts = (format_formula({name: amount}) for name, amount in reduced.items())
    return [
        _item("_chemical_formula_sum", " ".join(parts)),
        _item("_cell_formula_units_Z", round(sum(amounts.values()) / sum(reduced.values()))),
    ]


def _cell(lattice: Floats) -> list[str]:
    lengths, angles = lengths_and_angles(lattice)
    names = ("length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma")
    pairs = zip(names, [*lengths, *angles], strict=True)
    return [_item(f"_cell_{name}", f"{value:.{LENGTH_DIGITS - 1}f}") for name, value in pairs]


def _space_group(refined: Refined, unit: AsymmetricUnit) -> list[str]:
    """A cell that the tables do not list gets no symbol, which would name other operations."""
    setting, lines = unit.setting, []
    if setting:
        choice = setting.origin or (setting.choice if setting.choice in ("H", "R") else "")
        symbol = setting.spaced_symbols[0].replace("_", "") + (f" :{choice}" if choice else "")
        lines.append(_item("_space_group_name_H-M_alt", symbol))
        lines.append(_item("_space_group_name_Hall", setting.hall_symbol))
    number = setting.number if setting else refined.symmetry.number
    triplets = (f"{k} '{text}'" for k, text in enumerate(_triplets(unit.operations), 1))
    loop = _loop("_space_group_symop_", ("id", "operation_xyz"), triplets)
    return [*lines, _item("_space_group_IT_number", number), *loop]


def _triplets(operations: CellOperations) -> Iterator[str]:
    return map(format_triplet, operations.rotations, operations.translations)


def _magnetic_group(refined: Refined, unit: AsymmetricUnit) -> list[str]:
    group = unit.operations
    signs = group.time_reversals.tolist()
    triplets = [f"{text},{sign:+d}" for text, sign in zip(_triplets(group), signs, strict=True)]
    centrings = np.flatnonzero((group.rotations == IDENTITY).all(axis=(1, 2)))
    firsts = np.sort(np.unique(group.rotations, axis=0, return_index=True)[1])
    number = refined.symmetry.bns_number if unit.whole_group else "1.1"
    lines = [_item("_space_group_magn.number_BNS", number)]
    for name, chosen in (("operation", firsts), ("centering", centrings)):
        numbered = (f"{k} {triplets[place]}" for k, place in enumerate(chosen, 1))
        lines += _loop(f"_space_group_symop_magn_{name}.", ("id", "xyz"), numbered)
    return lines


def _listed_parts(structure: Structure, atoms: list[int]) -> Iterator[_Row]:
    """Labels are the input's where those name sites, and all differ."""
    reader, uses, counts = LabelReader(()), Counter[str](), Counter[str]()
    given = [one_word(structure.labels[atom]) if structure.labels else "" for atom in atoms]
    taken = set(given)
    for atom, label in zip(atoms, given, strict=True):
        parts = structure.species[structure.types[atom]].occupancies
        for element, share in parts:
            own = label not in ("", element) and not label.isdecimal()
            if own and (len(parts) == 1 or reader.element(label) == element):
                stem, tally, name = label + "_", uses, label if not uses[label + "_"] else ""
                uses[stem] = uses[stem] or 1
            else:
                stem, tally, name = element + "_" * (not element.isalpha()), counts, ""
            while not name or (name != label and name in taken):
                tally[stem] += 1
                name = f"{stem}{tally[stem]}"
            taken.add(name)
            yield atom, _quoted(name), _quoted(one_word(element)), share


def _sites(
    structure: Structure, unit: AsymmetricUnit, listed: Sequence[_Row], hand: float
) -> list[str]:
    frame = "fract" if any(structure.periodic) else "Cartn"
    atoms, sizes = [row[0] for row in listed], np.bincount(unit.leaders)
    names = ["label", "type_symbol", "symmetry_multiplicity"]
    names += ["Wyckoff_symbol"] * bool(unit.letters) + [f"{frame}_{axis}" for axis in "xyz"]
    coordinates = rows(hand * unit.positions[atoms], FRACTION_DIGITS)
    lines = (
        f"{label:<6} {element:<3} {sizes[atom]:>3}"
        + (f" {unit.letters[atom]}" if unit.letters else "")
        + f"{position} {share:.10g}"
        for (atom, label, element, share), position in zip(listed, coordinates, strict=True)
    )
    return _loop("_atom_site_", [*names, "occupancy"], lines)


def _moments(structure: Structure, listed: Sequence[_Row], hand: float) -> list[str]:
    """Along unit vectors of the axes. Collinear moments lie along c."""
    moments = np.asarray(structure.moments)[[row[0] for row in listed]]
    axes = hand * structure.lattice / np.linalg.norm(structure.lattice, axis=1, keepdims=True)
    parts = moments[:, None] * [0.0, 0.0, 1.0] if moments.ndim == 1 else moments @ inverse(axes)
    pairs = zip(listed, rows(parts, LENGTH_DIGITS), strict=True)
    names = ["label", *(f"crystalaxis_{axis}" for axis in "xyz")]
    return _loop("_atom_site_moment.", names, (f"{row[1]:<6}{text}" for row, text in pairs))

"""A comparison as a table or a row, and the fields that it offers."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symfind.analyses.compare.fields import FIELDS, SIDE_FIELDS
from symfind.report import close_calls, hints, rows
from symfind.report.records import ERROR_FIELDS, Layout
from symfind.report.text import (
    WIDTH,
    Look,
    columns,
    counted,
    cut,
    distance,
    facts,
    fixed,
    grid,
    inert,
    joined,
    shortened,
    title,
)

if TYPE_CHECKING:
    from symfind.analyses.compare.comparison import Comparison
    from symfind.analyses.modes.naming import DistortionMode
    from symfind.results.parts import Site
    from symfind.results.symmetry import Symmetry

_COLUMNS = (
    *("file", "index", "same", "relation", "a.file", "a.index", "a.number", "a.symbol"),
    *("b.number", "b.symbol", "max_displacement", "rms_displacement", "strain", "mirrored"),
    *("point_index", "cell_index", "reason", "warnings"),
)
_PARTS = {
    "a": SIDE_FIELDS,
    "b": SIDE_FIELDS,
    "limits": ("within", "strain", "scale", "anonymous"),
    "splitting": ("parent", "children"),
    "modes": ("k", "k_label", "dimension", "amplitude", "species", "number", "symbol", "group"),
    "parent_cell": ("lattice", "positions", "species"),
}
LAYOUT = Layout((*FIELDS, *ERROR_FIELDS), (*_COLUMNS, *ERROR_FIELDS), _PARTS)

_MOST_MODES = 12
_MOST_SITES = 20
_MOST_PAIRS = 24
_BAR = 16
_SPECIES_WIDTH = 14
_LARGEST_DENOMINATOR = 1000


@dataclass(frozen=True)
class Spectrum:
    """What a picture shows of one comparison. It is small, so that a worker can send it."""

    name: str
    descent: str
    modes: tuple[DistortionMode, ...]

    @classmethod
    def of(cls, result: Comparison, name: str) -> Spectrum | None:
        if result.descent is None or result.modes is None:
            return cls(name, "", ()) if result.relation == "same" else None
        parent, child = result.descent.parent.symmetry, result.descent.child.symmetry
        return cls(name, f"{parent.group_name} → {child.group_name}", result.modes)


def table(result: Comparison, name: str, look: Look) -> str:
    if result.a is None:
        lines = [("Group", _side(result.b)), ("Parent", f"none: {result.reason}")]
        if advice := close_calls.advice(result.b):
            lines += [("Close call", advice)]
        return joined([*title(name, look), *facts(lines, look, answer=1)])
    if result.parent_cell:
        heading = name
        lines = [("Verdict", _parent_verdict(result)), ("Parent", _side(result.a))]
        lines += [*_parent_cell(result.a), ("Child", _side(result.b))]
    else:
        heading = " and ".join(filter(None, [result.a.file, name]))
        lines = [("Verdict", _verdict(result)), ("A", _side(result.a)), ("B", _side(result.b))]
        lines += _relation(result)
    lines += _figures(result)
    sides = {"A": result.a, "B": result.b} if not result.parent_cell else {"the child": result.b}
    for side, symmetry in sides.items():
        if advice := close_calls.advice(symmetry):
            lines += [("Close call", f"for {side}, {advice}")]
    head = [*title(heading, look), *facts(lines, look, answer=0)]
    boxed = [symmetry for symmetry in sides.values() if hints.vacuum_remark(symmetry)]
    head += hints.vacuum_lines(boxed[0], look) if boxed else []
    return joined(head, _modes(result, look), _splitting(result, look), _pairs(result, look))


def header(look: Look) -> str:
    return rows.heading(_cells("Same", "Relation", "Group", "Apart/Å", "Strain"), look)


def row(result: Comparison, name: str, look: Look) -> str:
    same, relation = "yes" if result.same else "no", result.relation or "unknown"
    cells = _cells(same, relation, rows.brief_name(result.b), *_row_figures(result))
    return rows.named(name, f"{cells}  {rows.remarks(result.b)}", look)


def parents_header(look: Look) -> str:
    return rows.heading(_parent_cells("Group", "Parent", "Apart/Å", "Strain"), look)


def parent_row(result: Comparison, name: str, look: Look) -> str:
    parent = rows.brief_name(result.a) if result.a else "none"
    cells = _parent_cells(rows.brief_name(result.b), parent, *_row_figures(result))
    return rows.named(name, f"{cells}  {rows.remarks(result.b)}", look)


def k_point(mode: DistortionMode, greek: bool) -> str:
    """`R (1/2,1/2,1/2)`."""
    letter = "Γ" if mode.k_label == "GAMMA" and greek else mode.k_label or ""
    return f"{letter} ({','.join(map(_fraction, mode.k or ()))})".lstrip()


def _cells(same: str, relation: str, group: str, apart: str, strain: str) -> str:
    return f"{same:<4} {relation:<10}  {group:<15} {apart:>7}  {strain:>6}"


def _parent_cells(group: str, parent: str, apart: str, strain: str) -> str:
    return f"{group:<15} {parent:<16} {apart:>7}  {strain:>6}"


def _row_figures(result: Comparison) -> list[str]:
    figures = result.max_displacement, result.strain
    return ["" if figure is None else fixed(figure, 4) for figure in figures]


def _side(symmetry: Symmetry) -> str:
    formula = shortened(inert(symmetry.formula), 40)
    return f"{formula}, {counted(symmetry.atoms, 'atom')}, {symmetry.group_name}"


def _parent_cell(parent: Symmetry) -> list[tuple[str, str]]:
    if not parent.cell_parameters:
        return []
    a, b, c, *angles = parent.cell_parameters
    lengths, angles = ([a, b], angles[2:]) if parent.kind == "layer" else ([a, b, c], angles)
    sides = " ".join(fixed(length, 4) for length in lengths)
    return [("Its cell", f"{sides} Å, {' '.join(f'{round(angle, 2):g}' for angle in angles)}°")]


def _verdict(result: Comparison) -> str:
    noun = "crystal" if result.b.kind == "magnetic" else result.b.kind
    if result.same:
        return f"the same {noun}" + ", mirrored" * bool(result.mirrored)
    return f"not the same: {result.reason}"


def _parent_verdict(result: Comparison) -> str:
    assert result.a
    cause = "these displacements" if result.modes != () else "a strain"
    return f"{result.b.group_name} is {result.a.group_name} with {cause}"


def _relation(result: Comparison) -> list[tuple[str, str]]:
    sentence = {
        "subgroup": "B is a distortion of A, with less symmetry",
        "supergroup": "A is a distortion of B, with less symmetry",
        "distorted": "their atoms pair, and neither has a lower group within the other's",
        "different": "neither is a distortion of the other",
    }.get(result.relation or "")
    return [("Relation", f"{result.relation}: {sentence}")] if sentence else []


def _figures(result: Comparison) -> list[tuple[str, str]]:
    pairing, matrix, shift = result.pairing, result.transformation_matrix, result.origin_shift
    if pairing is None or matrix is None or shift is None:
        return []
    lines = []
    if result.descent:
        index = f"{result.point_index or 'infinite'} in the point group"
        cell = "" if result.b.kind == "molecule" else f", {result.cell_index} in the cell"
        lines += [("Index", index + cell)]
    largest, rms = _figure(pairing.max_displacement), _figure(pairing.rms_displacement)
    lines += [("Apart", f"{largest} Å at most, {rms} Å rms")]
    if result.b.kind != "molecule":
        scaled = ", at one size per atom" * result.limits.scale
        lines += [("Strain", _figure(pairing.strain) + scaled)]
    if result.exchanged and (
        swaps := [f"{b} for {a}" for b, a in result.exchanged.items() if a != b]
    ):
        lines += [("Exchanged", inert(", ".join(swaps)))]
    written = _decimal if result.b.kind == "molecule" else _fraction
    vectors = "; ".join(" ".join(map(written, vector)) for vector in matrix.T.tolist())
    axes = "B's axes" if result.parent_cell is None else "Axes"
    lines += [(axes, vectors + ", mirrored" * pairing.mirrored)]
    return [*lines, ("Origin", " ".join(map(_decimal, shift)))]


def _figure(value: float) -> str:
    """What is below the rounding of any file is zero."""
    return distance(round(value, 7))


def _modes(result: Comparison, look: Look) -> list[str]:
    if not (modes := result.modes):
        return ["  No mode: the lattice alone lowers the symmetry."] if modes == () else []
    shown, rest = cut(modes, _MOST_MODES, look)
    periodic = modes[0].k is not None
    body = [
        [
            *[k_point(mode, look.blocks)] * periodic,
            str(mode.dimension),
            shortened(inert(" ".join(mode.species)), _SPECIES_WIDTH),
            mode.group.replace("layer group ", "L"),
            fixed(mode.amplitude, 4),
        ]
        for mode in shown
    ]
    names = [*["k-point"] * periodic, "Dim.", "Moves", "Alone it leaves", "Amplitude/Å"]
    first, *lines = columns(names, body, "<" * periodic + "><<>", look)
    room = max(0, min(_BAR, WIDTH - 2 - len(lines[0])))
    bars = (look.bar(round(room * mode.amplitude / modes[0].amplitude)) for mode in shown)
    lines = [f"{line}  {bar}".rstrip() for line, bar in zip(lines, bars, strict=True)]
    return [look.bold("Modes"), first, *lines, *rest]


def _splitting(result: Comparison, look: Look) -> list[str]:
    if not result.splitting:
        return []
    shown, rest = cut(result.splitting, _MOST_SITES, look)
    body = []
    for entry in shown:
        children = Counter(map(_site, entry.children))
        become = " + ".join(f"{n} x {site}" if n > 1 else site for site, n in children.items())
        body.append([shortened(inert(entry.parent.species), 20), _site(entry.parent), become])
    return [look.bold("Sites"), *columns(["Species", "Parent", "Child"], body, "<<<", look), *rest]


def _site(site: Site) -> str:
    return f"{site.multiplicity}{site.letter or ''} ({site.site_symmetry})"


def _pairs(result: Comparison, look: Look) -> list[str]:
    if result.mapping is None or result.parent_cell:
        return []
    shown, rest = cut(result.mapping, _MOST_PAIRS, look)
    pairs = [f"{atom + 1}:{partner + 1}" for atom, partner in enumerate(shown)]
    return [look.bold("Pairs") + look.faint(" (atom of B:atom of A)"), *grid(pairs), *rest]


def _fraction(value: float) -> str:
    from fractions import Fraction

    near = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return str(near) if abs(near - value) < 1e-9 else _decimal(value)


def _decimal(value: float) -> str:
    return fixed(value, 4)

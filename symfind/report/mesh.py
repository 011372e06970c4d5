"""Irreducible k-points as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import rows
from symfind.report.derived import SOURCE_FIELDS, SOURCE_PARTS, head, named_row
from symfind.report.records import ERROR_FIELDS, Layout, Style
from symfind.report.text import Look, columns, cut, fixed, joined

if TYPE_CHECKING:
    from symfind.analyses.kpoints import KPoints

POINT_FIELDS = ("k1", "k2", "k3", "weight")
_COLUMNS = ("file", "index", *POINT_FIELDS, *ERROR_FIELDS)
LAYOUT = Layout(
    (*_COLUMNS, *SOURCE_FIELDS, "mesh", "shift", "spacing", "time_reversal", "rotations"),
    _COLUMNS,
    SOURCE_PARTS,
)
_MOST_POINTS = 1000


def lines(kpoints: KPoints, style: Style) -> str:
    """A line a point, unless the record is written whole."""
    record = kpoints.record()
    pairs = zip(record["points"], record["weights"], strict=True)
    return style.lines(record, (dict(zip(POINT_FIELDS, (*k, n), strict=True)) for k, n in pairs))


def table(kpoints: KPoints, name: str, look: Look) -> str:
    own = (
        ("Mesh", description(kpoints, "×", "Γ")),
        ("Irreducible", f"{len(kpoints.weights):,} of {kpoints.weights.sum():,} points"),
        ("Spacing", f"{kpoints.spacing:.4f}/Å at most, with the factor 2π as in KSPACING"),
    )
    shown, rest = cut(range(len(kpoints.weights)), _MOST_POINTS, look)
    cells = [
        (str(i + 1), *(fixed(k, 6) for k in kpoints.points[i]), str(kpoints.weights[i]))
        for i in shown
    ]
    return joined(
        head(kpoints, own, 1, name, look),
        [
            look.bold("Points") + " (in the reciprocal basis of the input cell)",
            *columns(("", "k1", "k2", "k3", "Weight"), cells, ">>>>>", look),
            *rest,
        ],
    )


def header(look: Look) -> str:
    return rows.heading(_cells("Group", "Irreducible points", "Mesh"), look)


def row(kpoints: KPoints, name: str, look: Look) -> str:
    group, mesh = rows.brief_name(kpoints.symmetry), "×".join(map(str, kpoints.mesh))
    return named_row(kpoints, _cells(group, f"{len(kpoints.weights):,}", mesh), name, look)


def description(kpoints: KPoints, times: str, gamma: str) -> str:
    axes = [axis for axis, shift in zip("abc", kpoints.shift, strict=True) if shift]
    centre = f"shifted by half a step along {', '.join(axes)}" if axes else f"centred on {gamma}"
    reversal = "with" if kpoints.time_reversal else "without"
    return f"{times.join(map(str, kpoints.mesh))}, {centre}, {reversal} time reversal"


def _cells(group: str, count: str, mesh: str) -> str:
    return f"{group:<16}{count:>18}  {mesh}"

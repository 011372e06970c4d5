"""Irreducible k-points as a table, or as a VASP KPOINTS file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import rows
from symfind.report.text import Look, columns, cut, facts, fixed, inert, joined, title

if TYPE_CHECKING:
    from symfind.analyses.kpoints import KPoints
    from symfind.results.symmetry import Symmetry

_MOST_POINTS = 1000


def table(kpoints: KPoints, symmetry: Symmetry, name: str, look: Look) -> str:
    total = int(sum(kpoints.weights))
    head = (
        ("Formula", inert(symmetry.formula)),
        ("Group", f"{rows.brief_name(symmetry)} at {symmetry.tolerance:g} Å"),
        ("Mesh", _mesh(kpoints, "×", "Γ")),
        ("Irreducible", f"{len(kpoints.weights):,} of {total:,} points"),
    )
    shown, rest = cut(range(len(kpoints.weights)), _MOST_POINTS, look)
    cells = [
        (str(i + 1), *(fixed(k, 6) for k in kpoints.points[i]), str(kpoints.weights[i]))
        for i in shown
    ]
    return joined(
        [*title(name, look), *facts(head, look, answer=3)],
        [
            look.bold("Points") + " (in the reciprocal basis of the input cell)",
            *columns(("", "k1", "k2", "k3", "Weight"), cells, ">>>>>", look),
            *rest,
        ],
    )


def header(look: Look) -> str:
    return rows.heading(_cells("Group", "Irreducible points"), look)


def row(kpoints: KPoints, symmetry: Symmetry, name: str, look: Look) -> str:
    return rows.named(name, _cells(rows.brief_name(symmetry), f"{len(kpoints.weights):,}"), look)


def vasp_kpoints(kpoints: KPoints, symmetry: Symmetry) -> str:
    """The explicit list. VASP normalizes the weights."""
    record = kpoints.record()
    lines = [
        f"{_mesh(kpoints, 'x', 'Gamma')}; reduced in {rows.brief_name(symmetry)}",
        str(len(record["weights"])),
        "Reciprocal",
    ]
    lines += (
        f"{a + 0.0:18.14f}{b + 0.0:18.14f}{c + 0.0:18.14f} {weight:7d}"
        for (a, b, c), weight in zip(record["points"], record["weights"], strict=True)
    )
    return joined(lines)


def _cells(group: str, count: str) -> str:
    return f"{group:<16}{count:>18}"


def _mesh(kpoints: KPoints, times: str, gamma: str) -> str:
    axes = [axis for axis, shift in zip("abc", kpoints.shift, strict=True) if shift]
    centre = f"shifted by half a step along {', '.join(axes)}" if axes else f"centred on {gamma}"
    reversal = "with" if kpoints.time_reversal else "without"
    return f"{times.join(map(str, kpoints.mesh))}, {centre}, {reversal} time reversal"

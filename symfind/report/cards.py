"""Meshes and band paths as a VASP KPOINTS file or a Quantum ESPRESSO K_POINTS card."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from symfind.report import mesh, rows
from symfind.report.text import joined

if TYPE_CHECKING:
    from symfind.analyses.kpoints import KPoints
    from symfind.analyses.paths.path import BandPath

Code = Literal["vasp", "espresso"]


def point_list(kpoints: KPoints, code: Code) -> str:
    """The irreducible points. Both codes normalize the weights."""
    pairs = zip(kpoints.points.tolist(), kpoints.weights.tolist(), strict=True)
    points = [f"{_coordinates(point)} {weight:7d}" for point, weight in pairs]
    if code == "espresso":
        return joined(["K_POINTS crystal", str(len(points)), *points])
    comment = (
        f"{mesh.description(kpoints, 'x', 'Gamma')}; reduced in {rows.brief_name(kpoints.symmetry)}"
    )
    return joined([comment, str(len(points)), "Reciprocal", *points])


def automatic_mesh(kpoints: KPoints, code: Code) -> str:
    """The counts and the shift, for the code to reduce by itself."""
    counts = " ".join(map(str, kpoints.mesh))
    if code == "espresso":
        return joined(["K_POINTS automatic", f"{counts} {' '.join(map(str, kpoints.shift))}"])
    shift = " ".join("0.5" if shifted else "0" for shifted in kpoints.shift)
    return joined([f"Spacing of {kpoints.spacing:.4f}/A at most", "0", "Gamma", counts, shift])


def path_lines(path: BandPath, code: Code, points: int) -> str:
    """With `points` on each segment, both ends included."""
    places = {label: _coordinates(point) for label, point in path.points.items()}
    if code == "espresso":
        # A corner's weight is the number of steps to the next. One step jumps a break in the path.
        corners = [
            f"{places[label]} {points - 1 if place < len(run) else 1:7d} ! {label}"
            for run in path.runs
            for place, label in enumerate(run, start=1)
        ]
        return joined(["K_POINTS crystal_b", str(len(corners)), *corners])
    first, *rest = ([f"{places[label]} ! {label}" for label in ends] for ends in path.segments)
    comment = f"Band path of {path.lattice_type}: {path.route}"
    return joined([comment, str(points), "Line-mode", "Reciprocal", *first], *rest)


def _coordinates(point: Iterable[float]) -> str:
    return "".join(f" {k + 0.0:17.14f}" for k in point)

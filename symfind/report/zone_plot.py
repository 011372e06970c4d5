"""A picture of the Brillouin zone with the band path."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import Voronoi

from symfind.lattice.reduction import delaunay_reduction, reduced_pair
from symfind.report import rows
from symfind.report.pictures import rendered, typeset
from symfind.report.text import inert, tail, wrapped
from symfind.structure import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symfind.analyses.paths.path import BandPath
    from symfind.report.fonts import Lettering

_PATH, _EDGE, _HIDDEN, _ARROW = "#c0392b", "#333333", "#b5b5b5", "#14688f"
_GREEK = {"GAMMA": "Γ", "SIGMA": "Σ", "DELTA": "Δ", "LAMBDA": "Λ"}
_SAME = 1e-6
"""Of the zone's radius: corners closer than this are one."""
_ARROW_LENGTH, _LABEL_GAP = 1.25, 0.075
"""In units of the zone's radius on the page."""
_FACING = 0.75
"""The least cosine between the eye and the middle of the path, which is then on the near side."""
_AZIMUTHS, _ELEVATIONS = range(5, 360, 10), (15, 22, 30)
"""Degrees: the views that are tried. None looks along an axis of symmetry."""


@dataclass(frozen=True, eq=False)
class _Edge:
    ends: Floats
    """(2, 3), Cartesian."""
    normals: Floats
    """(k, 3): of the faces that meet in it."""


def zone_picture(path: BandPath, name: str, form: str) -> bytes:
    return rendered(partial(_figure, path, name), [inert(name + path.formula)], form)


def _figure(path: BandPath, name: str, lettering: Lettering) -> Figure:
    """On the standard axes, so that one crystal looks alike however its file is turned."""
    from matplotlib.figure import Figure

    symmetry = path.symmetry
    assert symmetry.std_rotation_matrix is not None
    reciprocal = np.linalg.inv(symmetry.structure.lattice).T @ symmetry.std_rotation_matrix.T
    visited = dict.fromkeys(label for run in path.runs for label in run)
    points = {label: path.points[label] @ reciprocal for label in visited}
    edges = _edges(path.zone_axes @ reciprocal)
    flat = len(path.zone_axes) == 2
    segments = np.array([[points[start], points[end]] for start, end in path.segments])
    view = np.eye(3) if flat else _clearest_view(segments)
    page = view[:2].T / max(np.linalg.norm(edge.ends @ view[:2].T, axis=1).max() for edge in edges)

    figure = Figure(figsize=(6.4, 6.8), layout="constrained")
    axes = figure.subplots()
    for edge in edges:
        seen = flat or (edge.normals @ view[2]).max() > 0
        axes.plot(
            *(edge.ends @ page).T, "-" if seen else "--", color=_EDGE if seen else _HIDDEN, lw=1
        )
    for run in path.runs:
        axes.plot(
            *np.array([points[label] @ page for label in run]).T, "o-", color=_PATH, lw=2, ms=5
        )
    tips = _draw_arrows(axes, reciprocal, page, flat)
    strokes = [edge.ends @ page for edge in edges] + [np.array([0 * tip, tip]) for tip in tips]
    strokes += list(segments @ page)
    _draw_labels(axes, {label: point @ page for label, point in points.items()}, strokes)
    axes.set_aspect("equal")
    axes.margins(0.07)
    axes.set_axis_off()

    group = typeset(rows.brief_name(symmetry))
    heading = f"{tail(path.formula, 20)}, {group}, {path.lattice_type}: {tail(name, 26)}"
    figure.suptitle(lettering.drawable(heading))
    route = " | ".join("–".join(map(_label, run)) for run in path.runs)
    caption = [*wrapped(route), "The arrows point along the reciprocal axes of the input cell."]
    figure.supxlabel("\n".join(caption), fontsize=9.5)
    return figure


def _edges(basis: Floats) -> list[_Edge]:
    """Of the Wigner-Seitz cell of a (3, 3) lattice, or of a (2, 3) one in the xy plane."""
    dimensions = len(basis)
    if dimensions == 2:
        first, second = np.eye(2, dtype=np.int64)
        reduced = reduced_pair(first, second, basis @ basis.T) @ basis[:, :2]
    else:
        reduced = delaunay_reduction(basis) @ basis
    nodes = np.array(list(itertools.product((0, 1, -1, 2, -2), repeat=dimensions))) @ reduced
    cells = Voronoi(nodes)
    corners = cells.vertices[cells.regions[cells.point_region[0]]]
    corners, nodes = (np.pad(v, ((0, 0), (0, 3 - dimensions))) for v in (corners, nodes[1:]))
    # A corner lies on the plane that bisects the way to a node G if 2 k·G = G·G.
    on_plane = np.abs(2 * corners @ nodes.T / (nodes**2).sum(axis=1) - 1) < _SAME
    radius = np.linalg.norm(corners, axis=1).max()
    return [
        _Edge(corners[[i, j]], nodes[on_plane[i] & on_plane[j]])
        for i, j in itertools.combinations(range(len(corners)), 2)
        if (on_plane[i] & on_plane[j]).sum() >= dimensions - 1
        and np.linalg.norm(corners[i] - corners[j]) > _SAME * radius
    ]


def _clearest_view(segments: Floats) -> Floats:
    """Rows right, up and towards the eye: facing (k, 2, 3) segments, with no end near another."""
    segments = segments / np.abs(segments).max()
    along = np.linspace(segments[:, 0], segments[:, 1], 12).reshape(-1, 3)
    gaps = (segments.reshape(-1, 1, 3) - along).reshape(-1, 3)
    middle = along.mean(axis=0)

    def clearness(view: Floats) -> tuple[bool, float]:
        crowding = np.exp(-((gaps @ view[:2].T) ** 2).sum(axis=1) / _LABEL_GAP**2).sum()
        return bool(middle @ view[2] > _FACING * np.linalg.norm(middle)), -crowding

    return max(itertools.starmap(_view, itertools.product(_AZIMUTHS, _ELEVATIONS)), key=clearness)


def _view(azimuth: float, elevation: float) -> Floats:
    turn, rise = np.radians([azimuth, elevation])
    eye = np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])
    right = np.array([-np.sin(turn), np.cos(turn), 0])
    return np.array([right, np.cross(eye, right), eye])


def _draw_arrows(axes: Axes, reciprocal: Floats, page: Floats, flat: bool) -> list[Floats]:
    """Gives their tips. A layer's axis across the vacuum is left out."""
    tips = []
    for number, vector in zip("₁₂₃", reciprocal, strict=True):
        direction = vector / np.linalg.norm(vector) @ page / np.linalg.norm(page[:, 0])
        if flat and np.linalg.norm(direction) < _SAME**0.5:
            continue
        tips.append(tip := _ARROW_LENGTH * direction)
        style = {"arrowstyle": "-|>", "color": _ARROW, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tuple(tip), (0, 0), arrowprops=style, annotation_clip=False, zorder=1)
        place = tip * (1 + _LABEL_GAP / np.linalg.norm(tip).clip(min=_SAME))
        axes.text(place[0], place[1], f"b{number}", color=_ARROW, ha="center", va="center")
        axes.update_datalim([place])
    return tips


def _draw_labels(axes: Axes, points: dict[str, Floats], strokes: list[Floats]) -> None:
    """Each goes to the side of its point that is farthest from the lines and the other labels."""
    ink = np.vstack([np.linspace(start, end, 60) for start, end in strokes])
    angles = np.radians(np.arange(0, 360, 15))
    around = _LABEL_GAP * np.column_stack([np.cos(angles), np.sin(angles)])
    taken = np.array(list(points.values()))
    for label, point in points.items():
        places = point + around
        from_ink, from_labels = (
            np.linalg.norm(places[:, None] - p, axis=2).min(axis=1) for p in (ink, taken)
        )
        # A label needs twice the room from another label that it needs from a line.
        place = places[
            np.minimum(from_ink + from_labels / 10, from_labels / 2 + from_ink / 10).argmax()
        ]
        taken = np.vstack([taken, place])
        axes.text(place[0], place[1], _label(label), size=12, ha="center", va="center")


def _label(label: str) -> str:
    for name, letter in _GREEK.items():
        label = label.replace(name, letter)
    return typeset(label).replace("'", "′")

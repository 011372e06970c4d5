"""A band path as a table, and as rows of fields."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import rows
from symfind.report.derived import SOURCE_FIELDS, SOURCE_PARTS, head, named_row
from symfind.report.records import ERROR_FIELDS, Layout, Style
from symfind.report.text import Look, columns, fixed, joined

if TYPE_CHECKING:
    from symfind.analyses.paths.path import BandPath

_SEGMENT_FIELDS = (
    *("from", "from_k1", "from_k2", "from_k3"),
    *("to", "to_k1", "to_k2", "to_k3"),
)
_COLUMNS = ("file", "index", "lattice_type", *_SEGMENT_FIELDS, *ERROR_FIELDS)
LAYOUT = Layout(
    (*_COLUMNS, *SOURCE_FIELDS, "time_reversal", "route", "points", "segments", "zone_axes"),
    _COLUMNS,
    SOURCE_PARTS,
)


def lines(path: BandPath, style: Style) -> str:
    """A line a segment, if any of a segment's fields is asked for."""
    if set(style.columns).isdisjoint(_SEGMENT_FIELDS):
        return style.line(path.record())
    ends = ((start, *path.points[start], end, *path.points[end]) for start, end in path.segments)
    segments = (dict(zip(_SEGMENT_FIELDS, values, strict=True)) for values in ends)
    return style.lines(path.record(), segments)


def table(path: BandPath, name: str, look: Look) -> str:
    own = (("Lattice", path.lattice_type), ("Path", path.route))
    visited = dict.fromkeys(label for run in path.runs for label in run)
    cells = [
        (
            label,
            *(fixed(k, 6) for k in path.points[label]),
            "" if label in visited else "off the path",
        )
        for label in dict.fromkeys([*visited, *path.labels])
    ]
    return joined(
        head(path, own, 1, name, look),
        [
            look.bold("Points") + " (in the reciprocal basis of the input cell)",
            *columns(("Label", "k1", "k2", "k3", ""), cells, "<>>><", look),
        ],
    )


def header(look: Look) -> str:
    return rows.heading(_cells("Group", "Lattice type", "Segments"), look)


def row(path: BandPath, name: str, look: Look) -> str:
    cells = _cells(rows.brief_name(path.symmetry), path.lattice_type, str(len(path.segments)))
    return named_row(path, cells, name, look)


def _cells(group: str, lattice_type: str, segments: str) -> str:
    return f"{group:<16}{lattice_type:<14}{segments:>8}"

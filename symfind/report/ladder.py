"""A scan's ranges for a person: as bars on a logarithmic axis, or as one row."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from symfind.options import LOWEST
from symfind.report import hints, rows
from symfind.report.text import (
    Look,
    columns,
    counted,
    distance,
    inert,
    joined,
    range_ends,
    shortened,
    title,
    wrapped,
)

if TYPE_CHECKING:
    from symfind.analyses.scan import Scan

_AXIS_WIDTH = 40
_INFINITE_ORDER = 1 << 30
"""Sorts a linear molecule's group above every finite one."""


class Rung(NamedTuple):
    start: float
    end: float
    group: str
    order: int
    """Of the point group, to sort groups by."""
    last: bool


@dataclass(frozen=True)
class Ladder:
    """As much of a scan as a picture needs."""

    name: str
    formula: str
    rungs: tuple[Rung, ...]
    chosen: int
    tolerance: float
    """One that gives the chosen group."""
    noise: float

    @classmethod
    def of(cls, scan: Scan, name: str) -> Ladder:
        rungs = tuple(
            Rung(
                max(step.start, LOWEST),
                step.end,
                rows.brief_name(step.symmetry),
                step.symmetry.order or _INFINITE_ORDER,
                step is scan.ranges[-1],
            )
            for step in scan.ranges
        )
        return cls(
            name, scan.ranges[0].symmetry.formula, rungs, scan.chosen, scan.tolerance, scan.noise
        )


def table(scan: Scan, name: str, look: Look) -> str:
    ladder = Ladder.of(scan, name)
    atoms = counted(scan.ranges[0].symmetry.atoms, "atom")
    head = [*title(name, look), *wrapped(f"{inert(ladder.formula)}, {atoms}", "  ")]
    head += hints.vacuum_lines(scan.ranges[scan.chosen].symmetry, look)
    return joined(
        head, _bars(ladder, look), _advice(ladder), _costs(scan, look), _steps(scan, look)
    )


def header(look: Look) -> str:
    return rows.heading(_cells("Likeliest group", "From/Å", "To/Å", "Ranges"), look)


def row(ladder: Ladder, look: Look) -> str:
    chosen = ladder.rungs[ladder.chosen]
    return rows.named(
        ladder.name, _cells(chosen.group, *ends(chosen), str(len(ladder.rungs))), look
    )


def ends(rung: Rung) -> tuple[str, str]:
    return range_ends(rung.start, rung.end, rung.last)


def _cells(group: str, start: str, end: str, count: str) -> str:
    return f"{group:<16}{start:>10}{end:>10}{count:>8}"


def _bars(ladder: Ladder, look: Look) -> list[str]:
    labels = [(shortened(rung.group, 14), *ends(rung)) for rung in ladder.rungs]
    widths = [
        max(map(len, cells)) for cells in zip(("Group", "From/Å", "To/Å"), *labels, strict=True)
    ]
    room = min(_AXIS_WIDTH + 4, 78 - sum(widths) - 6)
    span = math.log(max(ladder.rungs[-1].end, 10 * LOWEST) / LOWEST)

    def column(tolerance: float) -> int:
        return round(room * math.log(max(tolerance, LOWEST) / LOWEST) / span)

    def left(mark: str, group: str, start: str, end: str) -> str:
        return f"{mark} {group:<{widths[0]}}  {start:>{widths[1]}}  {end:>{widths[2]}}  "

    numbers, ticks = "", ""
    for power in range(-5, 3):
        place, label = column(10.0**power), f"1e{power}" if power < -2 else f"{10.0**power:g}"
        if place < room:
            ticks = ticks.ljust(place, look.rule) + look.tick
            if place >= len(numbers) and place + len(label) <= room + 1:
                numbers = numbers.ljust(place) + label + " "
    lines = [
        look.faint(left(" ", "", "", "") + numbers.rstrip()),
        look.faint(left(" ", "Group", "From/Å", "To/Å") + ticks.ljust(room, look.rule)),
    ]
    for place, (rung, label_cells) in enumerate(zip(ladder.rungs, labels, strict=True)):
        chosen = place == ladder.chosen
        start = min(column(rung.start), room - 1)
        text = left("*" if chosen else " ", *label_cells)
        bar = " " * start + look.bar(max(1, column(rung.end) - start), chosen)
        lines.append((look.answer(text) if chosen else text) + bar)
    return lines


def _advice(ladder: Ladder) -> list[str]:
    return wrapped(f"The likeliest of these groups. To get it, use -t {ladder.tolerance:g}.", "* ")


def _costs(scan: Scan, look: Look) -> list[str]:
    header = ("Group", "Primitive atoms", "Atoms move/Å", "Strain")
    cells = [
        (
            rows.brief_name(step.symmetry),
            f"{step.primitive_atoms or step.symmetry.atoms:,}",
            distance(step.max_displacement),
            f"{100 * step.strain:.2g}%" if step.strain > 1e-9 else "0",
        )
        for step in scan.ranges
    ]
    return [look.bold("What refinement would do"), *columns(header, cells, "<>>>", look)]


def _steps(scan: Scan, look: Look) -> list[str]:
    lines = [
        line
        for step, above in zip(scan.ranges, scan.ranges[1:], strict=False)
        for line in wrapped(
            inert(step.held_back_by or ""), f"  {rows.brief_name(above.symmetry):<14}  "
        )
    ]
    return [look.bold("What holds each group back"), *lines] if lines else []

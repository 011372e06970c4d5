"""How to read a file. Light enough to import before the command line is checked."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from symfind.errors import OptionError

FLAT = 1e-15
"""A volume that is a smaller share of the product of the edges is only rounding."""
_MOST_MOMENTS = 3_000_000  # three for each atom of the largest structure


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    """A name from `readable_formats()`. Default: from the file's name, then its content."""
    index: int | slice | None = None
    """Which frames. Default: all, or the last of a calculation's output."""
    by_label: bool = False
    lattice: tuple[float, ...] | None = None
    """The cell of a file that has none, as from `parse_lattice`."""
    magmom: tuple[float, ...] | None = None
    """Moments in place of the file's own, as from `parse_magmom`."""


def parse_index(text: str) -> int | slice:
    """A Python index or slice: `0`, `-1`, `::10`."""
    try:
        parts = [int(part) if part.strip() else None for part in text.split(":")]
    except ValueError:
        parts = []
    if len(parts) == 1 and parts[0] is not None:
        return parts[0]
    if len(parts) not in (2, 3) or parts[2:] == [0]:
        raise OptionError(f"{text!r} is no index or slice; write one such as 0, -1, 2:5 or ::10")
    return slice(*parts)


def parse_lattice(text: str) -> tuple[float, ...]:
    """A cube's edge, three edges, three edges and three angles, or three vectors."""
    try:
        values = tuple(float(word) for word in re.split(r"[\s,;]+", text.strip()))
    except ValueError:
        values = ()
    if len(values) not in (1, 3, 6, 9) or not all(map(math.isfinite, values)):
        raise OptionError(
            f"{text!r} is no cell; give 'a', 'a b c', 'a b c alpha beta gamma' "
            "or the nine numbers of three vectors"
        )
    if not spans_volume(lattice_rows(values)):
        raise OptionError(f"the cell {text!r} has no volume; correct its lengths or angles")
    return values


def lattice_rows(values: tuple[float, ...]) -> list[list[float]]:
    """The vectors for 1, 3, 6 or 9 numbers: a along x, b in the xy plane. Zero if impossible."""
    if len(values) == 9:
        return [list(values[start : start + 3]) for start in (0, 3, 6)]
    a, b, c = (values * 3)[:3]
    angles = values[3:] or (90.0, 90.0, 90.0)
    if not (min(a, b, c) > 0 and all(0.001 < angle < 179.999 for angle in angles)):
        return [[0.0] * 3 for _ in range(3)]
    exact = {60.0: 0.5, 90.0: 0.0, 120.0: -0.5}
    return rows_from_cosines(a, b, c, *(exact.get(x, math.cos(math.radians(x))) for x in angles))


def rows_from_cosines(
    a: float, b: float, c: float, alpha: float, beta: float, gamma: float
) -> list[list[float]]:
    """From three lengths and the cosines of three angles. Flat if those allow no cell."""
    sine = math.sqrt(1 - gamma**2)
    slant = (alpha - beta * gamma) / sine
    squared_height = 1 - beta**2 - slant**2
    height = math.sqrt(squared_height) if squared_height > 1e-14 else 0.0
    return [[a, 0.0, 0.0], [b * gamma, b * sine, 0.0], [c * beta, c * slant, c * height]]


def spans_volume(rows: list[list[float]]) -> bool:
    return volume_of(rows) > FLAT * math.prod(math.hypot(*row) for row in rows)


def volume_of(rows: list[list[float]]) -> float:
    (a, b, c), (d, e, f), (g, h, i) = rows
    return abs(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


def parse_magmom(text: str) -> tuple[float, ...]:
    """The numbers of an INCAR's MAGMOM line, such as `2*4 2*-4 4*0`."""
    body = re.sub(r"(?i)^\s*magmom\s*=|[!#].*", "", text)
    values: list[float] = []
    for word in re.split(r"[\s,\\]+", re.sub(r"\s*\*\s*", "*", body).strip()):
        *repeats, size = word.split("*")
        try:
            counts, value = [int(repeat) for repeat in repeats], float(size)
        except ValueError:
            counts, value = [], math.nan
        if not math.isfinite(value) or min(counts, default=1) < 0:
            raise OptionError(f"{word!r} is no moment; write them as in an INCAR: '2*4 2*-4 4*0'")
        if len(values) + math.prod(counts) > _MOST_MOMENTS:
            raise OptionError(f"{word!r} gives more moments than any structure has; correct it")
        values += [value] * math.prod(counts)
    return tuple(values)

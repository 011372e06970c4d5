"""How many structures fall in each group and crystal system, as bars."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from symfind.report.text import WIDTH, Look, joined

_SYSTEMS = (
    "triclinic",
    "monoclinic",
    "orthorhombic",
    "tetragonal",
    "trigonal",
    "hexagonal",
    "cubic",
)
_NAME_WIDTH = 16


def summary(tallies: Mapping[tuple[str, str], int], look: Look) -> str:
    """`tallies` counts (group, crystal system) pairs."""
    groups: Counter[str] = Counter()
    systems: Counter[str] = Counter()
    for (group, system), count in tallies.items():
        groups[group] += count
        systems[system] += count
    if not groups:
        return ""
    commonest_first = sorted(groups, key=lambda group: (-groups[group], group))
    rising = [*filter(systems.__contains__, _SYSTEMS), *sorted(set(systems) - set(_SYSTEMS))]
    return joined(
        _bars("Group", commonest_first, groups, look),
        _bars("Crystal system", rising, systems, look),
    )


def _bars(title: str, names: Iterable[str], counts: Counter[str], look: Look) -> list[str]:
    total, most = counts.total(), max(counts.values())
    heading = f"{title:<{_NAME_WIDTH}}{'Count':>9}{'Share':>8}"
    room = WIDTH - len(heading) - 2
    return [
        look.faint(heading),
        *(
            f"{name:<{_NAME_WIDTH}}{counts[name]:>9,}{counts[name] / total:>8.1%}  "
            + look.bar(max(1, round(room * counts[name] / most)))
            for name in names
        ),
    ]

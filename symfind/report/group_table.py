"""A tabulated group, for a person."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from symfind.report import phrases, sections
from symfind.report.text import Look, columns, facts, grid, joined

if TYPE_CHECKING:
    from symfind.analyses.group import Group

_POINT_WIDTH = len("1/2,1/2,1/2")


def table(group: Group, name: str, look: Look) -> str:
    look = replace(look, complete=True)
    triplets = [
        sections.triplet(op.rotation, op.translation, op.time_reversal) for op in group.operations
    ]
    operations = [
        look.bold("Operations") + f" ({len(triplets)})",
        *sections.triplet_grid(triplets),
        *sections.translations(group.pure_translations, look),
    ]
    return joined(
        facts(_facts(group), look, answer=0),
        _settings(group, look),
        operations,
        _wyckoff_positions(group, look),
    )


def _facts(group: Group) -> Iterator[tuple[str, str]]:
    yield from phrases.group_names(group)
    yield "Full symbol", group.full_symbol
    yield "Setting", phrases.setting(group)
    yield "Point group", phrases.point_group(group)
    yield "Properties", f"order {group.order}; {phrases.properties(group)}"
    yield "Arithmetic", f"class {group.arithmetic_class}"


def _settings(group: Group, look: Look) -> list[str]:
    if len(group.settings) < 2 or group.kind == "magnetic":
        return []
    rows = [
        (
            "*" * (entry.hall_number == group.hall_number) + str(entry.hall_number),
            entry.symbol,
            entry.hall_symbol,
            phrases.choice(entry.setting),
        )
        for entry in group.settings
    ]
    return [
        look.bold("Settings") + " (* is shown; choose another with --hall-number)",
        *columns(("Hall number", "Symbol", "Hall symbol", "Choice"), rows, "><<<", look),
    ]


def _wyckoff_positions(group: Group, look: Look) -> list[str]:
    if not group.wyckoff_positions:
        return []
    remarks = ["of the space group"] * (group.kind == "magnetic")
    remarks += ["each also with the translations"] * (len(group.pure_translations) > 1)
    lines = [look.bold("Wyckoff positions") + f" ({'; '.join(remarks)})" * bool(remarks)]
    width = max(len("Symmetry"), *(len(p.site_symmetry) for p in group.wyckoff_positions))
    lines.append(look.faint(f"  Site  {'Symmetry':<{width}}  Coordinates"))
    for position in group.wyckoff_positions:
        name = f"{position.multiplicity}{position.letter}"
        start = f"  {name:>4}  {position.site_symmetry:<{width}}  "
        first, *rest = grid([text.ljust(_POINT_WIDTH) for text in position.coordinates], len(start))
        lines += [start + first[len(start) :], *rest]
    return lines

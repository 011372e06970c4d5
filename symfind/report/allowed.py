"""What a symmetry allows, as a table and as rows of fields."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.errors import OptionError
from symfind.report import rows
from symfind.report.derived import SOURCE_FIELDS, SOURCE_PARTS, head, named_row
from symfind.report.records import ERROR_FIELDS, Layout, Style
from symfind.report.text import Look, columns, counted, cut, fixed, joined, wrapped
from symfind.report.voigt import voigt_form

if TYPE_CHECKING:
    from symfind.analyses.allows.allowed import Allowed
    from symfind.analyses.allows.modes import Mode

_TENSORS = ("polarization", "dielectric", "piezoelectric", "elastic")
_ROW_FIELDS = {
    "modes": (
        "label",
        "dimension",
        "count",
        "raman",
        "infrared",
        "raman_components",
        "infrared_axes",
    ),
    "reflections": ("hkl", "d", "multiplicity"),
}
"""Asking for one of these gives a row for each mode or reflection."""
LAYOUT = Layout(
    fields=(
        *("file", "index", *SOURCE_FIELDS, "point_group", "schoenflies", "axes"),
        *("label_convention", "decomposition", "modes", "independent", "tensors", "d_min"),
        *("reflections", *_ROW_FIELDS["modes"], *_ROW_FIELDS["reflections"], *ERROR_FIELDS),
    ),
    columns=(
        *("file", "index", "kind", "formula", "group", "schoenflies", "decomposition"),
        *(f"independent.{name}" for name in _TENSORS),
        *("warnings", *ERROR_FIELDS),
    ),
    parts={**SOURCE_PARTS, **_ROW_FIELDS, "independent": _TENSORS, "tensors": _TENSORS},
)

_HEADINGS = {
    "polarization": "Polarization",
    "dielectric": "Dielectric tensor",
    "piezoelectric": "Piezoelectric tensor e",
    "elastic": "Elastic stiffness",
}
_MOLECULAR_HEADINGS = {
    "polarization": "Dipole moment",
    "dielectric": "Polarizability",
    "piezoelectric": "Hyperpolarizability",
}
_MOST_REFLECTIONS = 20


def listed_in_rows(style: Style) -> str | None:
    """`modes` or `reflections`, if fields of those are asked for."""
    asked = [name for name, parts in _ROW_FIELDS.items() if set(parts) & set(style.chosen)]
    if len(asked) > 1:
        raise OptionError(
            "--print: a line is for a mode or for a reflection; ask for the fields of one, "
            "or for lists such as modes.label,reflections.d"
        )
    return asked[0] if asked else None


def lines(allowed: Allowed, style: Style) -> str:
    if style.needed is None:
        return style.line(allowed.record())
    listed = listed_in_rows(style)
    record = allowed.record(
        name for name in style.needed if name not in _ROW_FIELDS.get(listed or "", ())
    )
    if not listed:
        return style.line(record)
    return style.lines(record, allowed.record([listed])[listed] or ())


def table(allowed: Allowed, name: str, look: Look) -> str:
    molecule = allowed.kind == "molecule"
    own = []
    if not molecule:
        kept = ", the rotations that the magnetic order keeps" * (allowed.kind == "magnetic")
        own.append(("Point group", f"{allowed.point_group} ({allowed.schoenflies}){kept}"))
    own.append(("Vibrations" if molecule else "Phonons", allowed.decomposition or "none"))
    return joined(
        head(allowed, own, len(own) - 1, name, look),
        _axes(allowed, look),
        _modes(allowed, look),
        _tensors(allowed, _MOLECULAR_HEADINGS if molecule else _HEADINGS, look),
        _reflections(allowed, look),
    )


def _axes(allowed: Allowed, look: Look) -> list[str]:
    whose = "Mulliken's" if allowed.kind == "molecule" else "those of the conventional cell"
    return [
        look.bold("Standard axes") + f" ({whose}, in the frame of the input)",
        *(
            f"  {name}" + "".join(f"{fixed(part, 6):>11}" for part in axis)
            for name, axis in zip("xyz", allowed.axes, strict=True)
        ),
    ]


def _modes(allowed: Allowed, look: Look) -> list[str]:
    if not allowed.modes:
        return []
    total = sum(mode.count * mode.dimension for mode in allowed.modes)
    whose = "" if allowed.kind == "molecule" else " optical ones of the primitive cell at Γ"
    header = "Label", "Count", "Dimension", "Infrared", "Raman"
    convention = allowed.label_convention
    return [
        look.bold("Modes") + f" ({total:,}{whose})",
        *columns(header, map(_mode, allowed.modes), "<>><<", look),
        *(wrapped(f"{convention}.", "  ") if convention else []),
    ]


def _mode(mode: Mode) -> tuple[str, ...]:
    infrared, raman = (
        " ".join(parts) or "-" for parts in (mode.infrared_axes, mode.raman_components)
    )
    return mode.label, f"{mode.count:,}", str(mode.dimension), infrared, raman


def _tensors(allowed: Allowed, headings: dict[str, str], look: Look) -> list[str]:
    from symfind.analyses.allows.tensors import TENSOR_KINDS

    lines = [look.bold("Tensors") + " (in Voigt's notation on the standard axes; a dot is a zero)"]
    for kind in TENSOR_KINDS:
        if heading := headings.get(kind.name):
            tensor = allowed.tensors[kind.name]
            free = counted(tensor.independent, "independent component")
            lines.append(f"  {heading}: {free if tensor.independent else 'zero'}")
            lines += voigt_form(kind, tensor) if tensor.independent else []
    return lines


def _reflections(allowed: Allowed, look: Look) -> list[str]:
    if allowed.reflections is None:
        return []
    shown, rest = cut(allowed.reflections, _MOST_REFLECTIONS, look)
    cells = [(*map(str, r.hkl), fixed(r.d, 4), str(r.multiplicity)) for r in shown]
    families = counted(len(allowed.reflections), "family", "families")
    return [
        look.bold("Nuclear reflections" if allowed.kind == "magnetic" else "Reflections")
        + f" ({families} down to {allowed.d_min:g} Å, on the conventional cell)",
        *(columns(("h", "k", "l", "d (Å)", "Multiplicity"), cells, ">>>>>", look) if cells else []),
        *rest,
    ]


def header(look: Look) -> str:
    return rows.heading(_cells("Group", "Raman", "IR", "Polar", "Piezo", "Elastic"), look)


def row(allowed: Allowed, name: str, look: Look) -> str:
    """How many frequencies are active, and how many components are independent."""
    raman = sum(mode.count for mode in allowed.modes if mode.raman)
    infrared = sum(mode.count for mode in allowed.modes if mode.infrared)
    polar, _, piezoelectric, elastic = allowed.independent.values()
    counts = map(str, (raman, infrared, polar, piezoelectric))
    stiffness = "-" if allowed.kind == "molecule" else str(elastic)
    return named_row(
        allowed, _cells(rows.brief_name(allowed.symmetry), *counts, stiffness), name, look
    )


def _cells(group: str, *counts: str) -> str:
    return f"{group:<15}" + "".join(
        f"{n:>{width}}" for n, width in zip(counts, (6, 5, 7, 7, 8), strict=True)
    )

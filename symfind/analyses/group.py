"""What the tables say about a group."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar

from symfind.conveniences import Displayable
from symfind.errors import SymbolError
from symfind.groups.hall import decode_hall
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.operations import DENOMINATOR, OperationSet
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, Setting, SettingTable
from symfind.groups.symbols import NEW_BASIS, find_cell, find_settings
from symfind.groups.wyckoff import wyckoff_table
from symfind.options import Options
from symfind.results.fields import SCHEMA
from symfind.results.parts import Operations, frozen
from symfind.structure import Floats

_UNLISTED = "{!r} names a cell that the tables do not list, so its type is given on tabulated axes"


@dataclass(frozen=True)
class GroupSetting:
    """One choice of axes and origin."""

    hall_number: int
    setting: str
    symbol: str
    hall_symbol: str


@dataclass(frozen=True)
class WyckoffPosition:
    letter: str
    multiplicity: int
    site_symmetry: str
    coordinates: tuple[str, ...]
    """Triplets, without the centring translations."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Group(Displayable):
    """A group in one setting. Its attributes are the fields of the record of `symfind group`."""

    schema: ClassVar[int] = SCHEMA
    shown_by = "symfind.report.group_table"

    kind: str
    """`crystal`, `layer` or `magnetic`. A field of another kind is None."""
    number: int | None = None
    symbol: str | None = None
    layer_number: int | None = None
    layer_symbol: str | None = None
    hall_number: int
    hall_symbol: str
    setting: str
    setting_symbol: str
    point_group: str
    schoenflies: str
    laue_class: str
    crystal_system: str
    arithmetic_class: str
    order: int
    centrosymmetric: bool
    polar: bool
    chiral: bool
    full_symbol: str
    settings: tuple[GroupSetting, ...]
    wyckoff_positions: tuple[WyckoffPosition, ...]
    bns_number: str | None = None
    bns_symbol: str | None = None
    uni_number: int | None = None
    og_number: str | None = None
    magnetic_type: int | None = None
    magnetic_point_group: str | None = None
    magnetic_hall_symbol: str | None = None
    operations: Operations
    pure_translations: Floats = field(compare=False)
    """(m, 3), the centring vectors."""
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        symbol = self.bns_symbol or self.symbol or self.layer_symbol
        return f"<Group {symbol} ({self.bns_number or self.number or self.layer_number})>"

    def record(self) -> dict[str, Any]:
        """In the types of JSON."""
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        always = ("number", "symbol")
        return {
            "schema": self.schema,
            **{name: v for name, v in values.items() if v is not None or name in always},
            "settings": [dict(vars(setting)) for setting in self.settings],
            "wyckoff_positions": [
                vars(position) | {"coordinates": list(position.coordinates)}
                for position in self.wyckoff_positions
            ],
            "operations": self.operations.record(),
            "pure_translations": self.pure_translations.tolist(),
            "warnings": list(self.warnings),
        }


def space_or_layer_group(
    text: str | None, hall_number: int | None, origin: int | None, rhombohedral: bool, layer: bool
) -> Group:
    """A symbol that only a layer group has needs no `layer`."""
    name, warnings = text, (_UNLISTED.format(text),) * _names_unlisted_cell(text)
    if text and not layer and not _is_in(SPACE_GROUPS, text):
        layer = _is_in(LAYER_GROUPS, text)
        if not layer and (described := _of_hall_symbol(NEW_BASIS.sub("", text))):
            name, hall_number = str(described.number), hall_number or described.hall_number
    options = Options(
        hall_number=hall_number, setting=name, origin=origin, rhombohedral=rhombohedral, layer=layer
    )
    setting = options.named_settings(LAYER_GROUPS if layer else SPACE_GROUPS)[0]
    group = _group(setting, "layer" if layer else "crystal", setting.operations)
    return replace(group, warnings=() if layer else warnings)


def magnetic_group(text: str) -> Group:
    found = find_magnetic_group(text)
    group = _group(found.reference, "magnetic", found.operations)
    return replace(
        group,
        bns_number=found.bns_number,
        bns_symbol=found.bns_symbol,
        uni_number=found.uni_number,
        og_number=found.og_number,
        magnetic_type=found.magnetic_type,
        magnetic_point_group=found.magnetic_point_group,
        magnetic_hall_symbol=found.hall_symbol,
        # In type IV the letters of the unprimed half are not those of the magnetic group.
        wyckoff_positions=() if found.magnetic_type == 4 else group.wyckoff_positions,
    )


def _is_in(table: SettingTable, text: str | None) -> bool:
    try:
        return bool(find_settings(text or "", table))
    except SymbolError:
        return False


def _names_unlisted_cell(text: str | None) -> bool:
    """As `C-1` and `P21/c (a,b,a+c)` do."""
    try:
        return bool(NEW_BASIS.search(text or "") or find_cell(text or "").centring)
    except SymbolError:
        return False


def _of_hall_symbol(text: str) -> Setting | None:
    """The setting with the same operations, since one group has many Hall symbols."""

    def as_set(group: OperationSet) -> set[bytes]:
        pairs = zip(group.rotations, group.translations, strict=True)
        return {rotation.tobytes() + translation.tobytes() for rotation, translation in pairs}

    try:
        named = decode_hall(text.replace(";", " "))
    except SymbolError:
        return None
    order, wanted = len(named.representatives), as_set(named)
    alike = (setting for setting in SPACE_GROUPS.settings if setting.point_group.order == order)
    return next((setting for setting in alike if as_set(setting.operations) == wanted), None)


def _group(setting: Setting, kind: str, operations: OperationSet) -> Group:
    cosets = operations.representatives
    reversals = cosets.time_reversals < 0 if kind == "magnetic" else None
    return Group(
        kind=kind,
        **_fields_of(setting),
        full_symbol=setting.full_symbol,
        settings=tuple(
            GroupSetting(other.hall_number, other.choice, other.setting_symbol, other.hall_symbol)
            for other in setting.table.of_number(setting.number)
        ),
        wyckoff_positions=tuple(
            WyckoffPosition(at.letter, at.multiplicity, at.site_symmetry, tuple(at.coordinates))
            for at in wyckoff_table(setting).positions
        ),
        operations=Operations(cosets.rotations, cosets.translations / DENOMINATOR, reversals),
        pure_translations=frozen(operations.centring_fractions),
    )


def _fields_of(setting: Setting) -> dict[str, Any]:
    """The fields of a record that follow from the setting alone."""
    point_group, prefix = setting.point_group, "layer_" if setting.table.layer else ""
    return {
        f"{prefix}number": setting.number,
        f"{prefix}symbol": setting.symbol,
        "hall_number": setting.hall_number,
        "hall_symbol": setting.hall_symbol,
        "setting": setting.choice,
        "setting_symbol": setting.setting_symbol,
        "point_group": point_group.symbol,
        "schoenflies": point_group.schoenflies,
        "laue_class": point_group.laue_class,
        "crystal_system": point_group.crystal_system,
        "arithmetic_class": setting.arithmetic_class,
        "order": point_group.order,
        "centrosymmetric": point_group.centrosymmetric,
        "polar": point_group.polar,
        "chiral": point_group.chiral,
    }

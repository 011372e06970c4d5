"""What the tables say about a group."""

from __future__ import annotations

import re
from typing import Any

from symfind.errors import OptionError, SymbolError
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.operations import DENOMINATOR, OperationSet
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, Setting
from symfind.groups.symbols import find_settings
from symfind.groups.wyckoff import wyckoff_table
from symfind.options import Options
from symfind.results.fields import SCHEMA
from symfind.results.parts import Operations
from symfind.results.periodic import fields_of_setting


def describe_group(
    text: str | None = None,
    hall_number: int | None = None,
    layer: bool = False,
    magnetic: bool = False,
    origin: int | None = None,
    rhombohedral: bool = False,
) -> dict[str, Any]:
    """The record of a group given by number, symbol or Hall number, in the types of JSON."""
    if text is None and hall_number is None:
        raise OptionError("no group is named; give a number, a symbol or a Hall number")
    if magnetic or re.fullmatch(r"\s*\d+\.\d+\s*", text or ""):
        if text is None or layer or hall_number or origin or rhombohedral:
            raise OptionError("a magnetic group has one setting; give just its BNS or UNI number")
        return _magnetic_record(text)
    table = LAYER_GROUPS if layer or _only_a_layer_group(text) else SPACE_GROUPS
    options = Options(
        hall_number=hall_number,
        setting=text,
        origin=origin,
        rhombohedral=rhombohedral,
        layer=table.layer,
    )
    setting = options.named_settings(table)[0]
    return _record(setting, "layer" if table.layer else "crystal") | _operations(setting.operations)


def _only_a_layer_group(text: str | None) -> bool:
    def known(layer: bool) -> bool:
        try:
            return bool(find_settings(text or "", LAYER_GROUPS if layer else SPACE_GROUPS))
        except SymbolError:
            return False

    return not known(layer=False) and known(layer=True)


def _magnetic_record(text: str) -> dict[str, Any]:
    group = find_magnetic_group(text)
    return {
        **_record(group.reference, "magnetic"),
        "bns_number": group.bns_number,
        "uni_number": group.uni_number,
        "og_number": group.og_number,
        "magnetic_type": group.magnetic_type,
        "magnetic_hall_symbol": group.hall_symbol,
        **_operations(group.operations, magnetic=True),
        # In type IV the letters of the unprimed half are not those of the magnetic group.
        **({"wyckoff_positions": []} if group.magnetic_type == 4 else {}),
    }


def _record(setting: Setting, kind: str) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "kind": kind,
        "number": None,
        "symbol": None,
        **fields_of_setting(setting),
        "full_symbol": setting.full_symbol,
        "settings": [
            {
                "hall_number": other.hall_number,
                "setting": other.choice,
                "symbol": other.setting_symbol,
                "hall_symbol": other.hall_symbol,
            }
            for other in setting.table.of_number(setting.number)
        ],
        "wyckoff_positions": [
            {
                "letter": position.letter,
                "multiplicity": position.multiplicity,
                "site_symmetry": position.site_symmetry,
                "coordinates": position.coordinates,
            }
            for position in wyckoff_table(setting).positions
        ],
    }


def _operations(group: OperationSet, magnetic: bool = False) -> dict[str, Any]:
    cosets = group.representatives
    reversals = cosets.time_reversals < 0 if magnetic else None
    operations = Operations(cosets.rotations, cosets.translations / DENOMINATOR, reversals)
    return {
        "operations": operations.record(),
        "pure_translations": group.centring_fractions.tolist(),
    }

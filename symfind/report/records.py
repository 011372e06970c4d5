"""Records as JSON, CSV or tab-separated fields."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from symfind.errors import OptionError
from symfind.report.json_text import json_text, listed
from symfind.report.text import inert
from symfind.results.fields import SCHEMA

Record = dict[str, Any]

ERROR_FIELDS = ("error", "error_kind")
_FROM_THE_INPUT = ("file", "formula", "species", "warnings", "error")
"""Fields whose text somebody else chose. Symbols such as `-43m` are ours, and stay as they are."""
_INFO = "info."
"""What follows is a key of the input's own, so it may be anything."""
_SCALARS = (str, int, float)
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Layout:
    """The fields of one command's rows."""

    fields: tuple[str, ...]
    columns: tuple[str, ...]
    """Those that CSV has unless told otherwise."""
    parts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """What may follow a field and a dot, as in `sites.letter`."""


def chosen_fields(lists: Iterable[str], layout: Layout) -> tuple[str, ...]:
    """The names in comma-separated lists, checked."""
    names = tuple(name.strip() for text in lists for name in text.split(","))
    dotted = (f"{name}.{part}" for name, parts in layout.parts.items() for part in parts)
    known = [*layout.fields, *dotted]
    for name in names:
        if name not in known and not (name.startswith(_INFO) and name != _INFO and "info" in known):
            from difflib import get_close_matches

            near = get_close_matches(name.lower(), known, n=1)
            remedy = f"did you mean {near[0]}?" if near else f"use {', '.join(layout.fields)}"
            raise OptionError(f"--print: there is no field {name!r}; {remedy}")
    return names


def error_record(file: str, index: int, kind: str, message: str) -> Record:
    error = {"kind": kind, "message": message}
    return {"schema": SCHEMA, "file": file, "index": index, "error": error}


@dataclass(frozen=True)
class Style:
    """One way to write records."""

    layout: Layout
    form: Literal["json", "csv", "tabs"]
    chosen: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return self.chosen or self.layout.columns

    @property
    def whole(self) -> bool:
        """Whether a record is written as it is, rather than as rows of fields."""
        return self.form == "json" and not self.chosen

    @cached_property
    def needed(self) -> tuple[str, ...] | None:
        """The fields to compute; None for all."""
        names = dict.fromkeys(name.partition(".")[0] for name in self.columns)
        return None if self.whole else tuple(name for name in names if name not in ERROR_FIELDS)

    def header(self) -> str:
        names = (_quoted(inert(name)) for name in self.columns)
        return ",".join(names) + "\n" if self.form == "csv" else ""

    def line(self, record: Record) -> str:
        """The values may be arrays, tuples and mappings as well as the types of JSON."""
        if self.whole:
            return json_text(record) + "\n"
        values = {name: _value(record, name) for name in self.columns}
        if self.form == "json":
            return json_text(values) + "\n"
        if self.form == "tabs":
            return "\t".join([inert(_cell(values[name], name)) for name in self.columns]) + "\n"
        # A reader of CSV would take an empty line for no row at all.
        return (",".join([_csv_cell(values[name], name) for name in self.columns]) or '""') + "\n"

    def lines(self, record: Record, rows: Iterable[Record]) -> str:
        """A record that holds a list of rows, each of which also has the record's own fields."""
        return self.line(record) if self.whole else "".join(self.line(record | row) for row in rows)

    def failure(self, record: Record) -> str:
        if self.form == "json":
            return json_text(record) + "\n"
        error = record["error"]
        return self.line(record | {"error": error["message"], "error_kind": error["kind"]})


def _value(record: Record, name: str) -> Any:
    whole, _, part = name.partition(".")
    value = record.get(whole)
    if not part or value is None:
        return value
    value = listed(value)
    if isinstance(value, dict):
        return value.get(part)
    return [listed(entry).get(part) for entry in value]


def _cell(value: Any, name: str) -> str:
    """A plain list is space-separated, for the shell's word splitting; anything deeper is JSON."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, _SCALARS):
        return str(value)
    if value is None:
        return ""
    value = listed(value)
    if isinstance(value, dict):
        return json_text(value)
    if not isinstance(value, list | tuple):
        return _cell(value, name)  # it was one of NumPy's scalars
    if value and not (value[0] is None or isinstance(value[0], _SCALARS)):
        return json_text(value)
    return (" | " if name == "warnings" else " ").join([_cell(entry, name) for entry in value])


def _csv_cell(value: Any, name: str) -> str:
    text = inert(_cell(value, name))
    # A negative number in `info` is no formula.
    foreign = isinstance(value, str) if name.startswith(_INFO) else name.endswith(_FROM_THE_INPUT)
    if foreign and text.lstrip().startswith(_FORMULA_STARTS) and text != "-":
        text = "'" + text  # how a spreadsheet is told that a cell is text
    return _quoted(text)


def _quoted(text: str) -> str:
    """Also at a semicolon, where spreadsheets split if the decimal mark is a comma."""
    return (
        '"' + text.replace('"', '""') + '"' if "," in text or '"' in text or ";" in text else text
    )

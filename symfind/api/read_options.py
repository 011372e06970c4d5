"""From keywords, or from a command's options, to how a file is read. Loads no NumPy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

from symfind.errors import OptionError
from symfind.formats.detection import known_format
from symfind.formats.options import ReadOptions, parse_index, parse_lattice, parse_magmom


def read_options(keywords: Mapping[str, Any], named: Callable[[str], str] = str) -> ReadOptions:
    """`named` gives a keyword's name as the user wrote it, for a message."""

    def parsed(name: str, parse: Callable[[str], Any]) -> Any:
        value = keywords.get(name)
        try:
            return None if value is None else parse(_as_text(value))
        except OptionError as error:
            raise OptionError(f"{named(name)}: {error}") from None

    return ReadOptions(
        format=parsed("input_format", known_format),
        index=parsed("index", parse_index),
        by_label=bool(keywords.get("by_label")),
        lattice=parsed("lattice", parse_lattice),
        magmom=parsed("magmom", parse_magmom),
    )


def _as_text(value: Any) -> str:
    """As on the command line, so that one parser checks both. No digit is lost."""
    if isinstance(value, str | Integral):
        return str(value)
    if isinstance(value, slice):
        parts = (value.start, value.stop, value.step)
        return ":".join("" if part is None else str(part) for part in parts)
    import numpy as np

    try:
        return " ".join(map(repr, np.asarray(value, dtype=float).ravel().tolist()))
    except (TypeError, ValueError):
        return repr(value)

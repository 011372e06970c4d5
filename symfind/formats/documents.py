"""Taking values out of a parsed JSON or YAML document, whose shape is anyone's guess."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from symfind.errors import LimitError, ReadError, SymfindError
from symfind.formats.words import cause_of, number_in

_MISSHAPEN = (LookupError, TypeError, ValueError, AttributeError, OverflowError)


@contextmanager
def reported(writer: str, *others: type[Exception]) -> Iterator[None]:
    """Turns a missing or misshapen value, and the parser's `others` errors, into one line."""
    misshapen: tuple[type[Exception], ...] = (*_MISSHAPEN, *others)
    try:
        yield
    except SymfindError:
        raise
    except RecursionError:
        raise LimitError("the document is nested too deeply to be read; check it") from None
    except misshapen as error:
        cause = f"{error} is missing"[:120] if isinstance(error, KeyError) else cause_of(error)
        raise ReadError(f"the file is not as {writer} has it ({cause}); correct it") from None


def as_number(value: Any) -> float:
    """Also of a text, since YAML takes `1e-3` for one."""
    number = number_in(value) if isinstance(value, str) else float(value)
    if number is None:
        raise ValueError(f"{value[:40]!r} is no number")
    return number


def as_numbers(values: Any, count: int) -> list[float]:
    if not isinstance(values, list) or len(values) != count:
        raise ValueError(f"a list of {count} numbers is needed")
    return [as_number(value) for value in values]

"""Aligned text for a terminal of 80 columns.

This is plain string work rather than rich, whose import would add a sixth to a run on one file.
"""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

Entry = TypeVar("Entry")

WIDTH = 80
_BELOW_AN_END = 1e-4
"""Relative. Clear of rounding in a misfit, and too little to show in three figures."""
_NAMED_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


@dataclass(frozen=True)
class Look:
    """What the output may use."""

    colour: bool = False
    blocks: bool = True
    """Whether the encoding has the characters that bars are drawn with."""
    width: int = WIDTH
    """For the rows of several structures, whose names gain from more. Tables keep to 80."""
    complete: bool = False
    """Whether even very long lists are shown whole."""

    def bold(self, text: str) -> str:
        return self._styled("1", text)

    def faint(self, text: str) -> str:
        return self._styled("2", text)

    def answer(self, text: str) -> str:
        return self._styled("1;36", text)

    def notice(self, text: str) -> str:
        return self._styled("33", text)

    def bar(self, length: int, strong: bool = True) -> str:
        if strong:
            return self._styled("36", ("█" if self.blocks else "#") * length)
        return ("░" if self.blocks else "=") * length

    @property
    def rule(self) -> str:
        return "─" if self.blocks else "-"

    @property
    def tick(self) -> str:
        return "┴" if self.blocks else "+"

    def _styled(self, code: str, text: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self.colour and text else text


def inert(text: str) -> str:
    """Text from a file or its name, with whatever a terminal would act on written as an escape."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else _escape(letter) for letter in text)


def _escape(letter: str) -> str:
    if 0xDC80 <= ord(letter) <= 0xDCFF:  # how Python holds a byte of a name that is not UTF-8
        return f"\\x{ord(letter) - 0xDC00:02x}"
    return _NAMED_ESCAPES.get(letter) or letter.encode("unicode_escape").decode()


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def distance(value: float, up: bool | None = None, figures: int = 3) -> str:
    """A tolerance or a displacement, to three figures.

    The end of a range is rounded inwards, so that it can be given to --tolerance as it is shown.
    """
    if value < 1e-10:
        return "0"
    if up is not None:
        step = 10.0 ** (math.floor(math.log10(value)) + 1 - figures)
        value = step * (math.ceil(value / step - 1e-9) if up else math.floor(value / step + 1e-9))
    return f"{value:.{figures}g}".replace("e-0", "e-")


def range_ends(start: float, end: float, last: bool = False) -> tuple[str, str]:
    """Two tolerances inside a range, with as few figures as keep them in order.

    Its end belongs to the next range, unless it is the last.
    """
    end = end if last else max(start, end - min(_BELOW_AN_END * end, (end - start) / 2))
    for figures in range(3, 13):
        shown = distance(start, True, figures), distance(end, False, figures)
        if float(shown[0]) <= float(shown[1]):
            break
    return shown


def fixed(value: float, digits: int = 5) -> str:
    """Never `-0.000`."""
    return f"{round(float(value), digits) + 0.0:.{digits}f}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def width_of(text: str) -> int:
    """In a terminal's columns: two for a Chinese character, and none for an accent on its own."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(sign) else 1 + (east_asian_width(sign) in "WF") for sign in text)


def tail(name: str, most: int) -> str:
    """Of a long path, the end tells the most."""
    name = inert(name)
    if width_of(name) <= most:
        return name
    end = name[3 - most :]
    while width_of(end) > most - 3:
        end = end[1:]
    return "..." + end


def wrapped(text: str, first: str = "", rest: str | None = None) -> list[str]:
    """A paragraph whose first line starts with `first`; the others are indented to match."""
    rest = " " * len(first) if rest is None else rest
    # A NUL is a space at which no line breaks, as between a number and its unit.
    lines = textwrap.wrap(
        text.replace(" Å", "\0Å").replace(" -t ", " -t\0"),
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def title(name: str, look: Look) -> list[str]:
    """A file's name, whole."""
    name = inert(name)
    return [look.bold(name[start : start + WIDTH]) for start in range(0, len(name), WIDTH)]


def facts(pairs: Iterable[tuple[str, str]], look: Look, answer: int | None = None) -> list[str]:
    """Names and their values, in two columns. `answer` counts to the pair that stands out."""
    lines = []
    for place, (name, value) in enumerate(pairs):
        label = f"  {name:<{max(13, len(name) + 2)}}"
        first, *rest = wrapped(value or "-", label)
        first = first[len(label) :]
        lines += [look.faint(label) + (look.answer(first) if place == answer else first), *rest]
    return lines


def cut(entries: Sequence[Entry], most: int, look: Look) -> tuple[Sequence[Entry], list[str]]:
    """The entries to show, and the line that stands for the others."""
    if look.complete or len(entries) <= most:
        return entries, []
    return entries[:most], [look.faint(f"  ... and {len(entries) - most:,} more; --long shows all")]


def columns(
    header: Sequence[str], rows: Iterable[Sequence[str]], align: str, look: Look
) -> list[str]:
    """An indented table. `align` has a `<` or `>` for each column; a long last one wraps."""
    table = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        cells = [
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        ]
        start, last = "  " + "".join(f"{cell}  " for cell in cells[:-1]), cells[-1].rstrip()
        if len(start) + len(last) <= WIDTH or len(start) > WIDTH - 10:
            lines.append((start + last).rstrip())
        else:
            lines += wrapped(last, start)
    return [look.faint(lines[0]), *lines[1:]]


def grid(entries: Sequence[str], indent: int = 2) -> list[str]:
    """Short entries side by side, in reading order."""
    width = max(map(len, entries), default=0) + 2
    across = max(1, (WIDTH - indent + 2) // width)
    if across > 4:
        across -= across % 2  # groups come in even blocks, which then line up
    rows = (entries[start : start + across] for start in range(0, len(entries), across))
    return [(" " * indent + "".join(f"{entry:<{width}}" for entry in row)).rstrip() for row in rows]


def joined(*blocks: Sequence[str]) -> str:
    """Blocks of lines, a blank line between each two."""
    return "\n".join("".join(f"{line}\n" for line in block) for block in blocks if block)

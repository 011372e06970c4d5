"""A text as rows of words, with comments gone and numbers read as Fortran programs read them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import check_count
from symfind.formats.words import is_count, number_in, quoted
from symfind.structure import MOST_ATOMS, Floats

Parse = Callable[[str], float | None]
_QUOTED = r"""'[^'\n]*'|"[^"\n]*\""""
# A comma parts words, unless it may be a decimal comma: `0,5` stays one word, and is no number.
_SEPARATING_COMMA = re.compile(r",(?!\d)|(?<!\d),")
_JOINED = re.compile(r"(?<=\.\d)(\d*)(?=-\d*\.)")
_REPEAT = re.compile(r"([0-9]{1,8})\*(.+)")
_WORD = re.compile(r"\S+")


class CutShortError(ReadError):
    """The file ends where more must follow."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the file ends before {what}; check that it is whole")

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return ReadError, (str(self),)


class Word(str):
    """A word that knows its place in the text, so that it can be replaced there."""

    start: int

    @classmethod
    def at(cls, text: str, start: int) -> Word:
        word = cls(text)
        word.start = start
        return word


class Row(NamedTuple):
    words: list[str]
    number: int
    """Of its line, from 1."""
    text: str
    """The whole line, with its comment and its end."""

    @property
    def key(self) -> str:
        """The first word, in lower case."""
        return self.words[0].lower() if self.words else ""

    def fault(self, what: str) -> ReadError:
        if not self.text.endswith("\n"):
            return CutShortError(f"{what}, in line {self.number}: {quoted(self.text)}")
        return ReadError(
            f"line {self.number} should hold {what}, but has {quoted(self.text)}; correct it"
        )

    def word(self, place: int, what: str) -> str:
        if not -len(self.words) <= place < len(self.words):
            raise self.fault(what)
        return str(self.words[place])

    def integer(self, place: int, what: str) -> int:
        value = self.value(place, what)
        if not (abs(value) < 2**53 and value % 1 == 0):
            raise self.fault(what)
        return int(value)

    def size(self, place: int, what: str) -> int:
        """A count of atoms, or of something of which there are no more."""
        count = self.integer(place, what)
        if count < 0:
            raise self.fault(what)
        check_count(count)
        return count

    def value(self, place: int, what: str, parse: Parse = number_in) -> float:
        if (value := parse(self.word(place, what))) is None:
            raise self.fault(what)
        return value

    def figure(self, place: int) -> float:
        """A result, without which the structure still stands. NaN if it overflowed its field."""
        value = (
            number_in(self.words[place]) if -len(self.words) <= place < len(self.words) else None
        )
        return math.nan if value is None else value

    def values(self, start: int, count: int, what: str, parse: Parse = number_in) -> list[float]:
        """Also of `3*0.5`, and of fixed columns that leave no space before a minus sign."""
        values = [parse(word) for word in self.words[start : start + count]]
        if len(values) < count or None in values:
            words = _JOINED.sub(r"\1 ", " ".join(self.words[start : start + count])).split()
            values = [parse(word) for word in repeated(words, count)]
            if len(values) < count or None in values:
                raise self.fault(what)
        return values  # type: ignore[return-value]

    def vector(self, start: int = 0, what: str = "a position") -> list[float]:
        return self.values(start, 3, f"{what} (three numbers)")

    def value_after(self, mark: str, what: str) -> float:
        """The number that follows some text, as in `volume = 16.4`."""
        return self.after(mark).value(0, what)

    def after(self, mark: str) -> Row:
        """What follows the first `mark` in the line."""
        rest = self.text.partition(mark)[2]
        return Row(rest.split(), self.number, self.text)

    def without(self, marks: str) -> Row:
        """With some characters, such as brackets, taken for blanks."""
        return self._replace(
            words=re.sub(f"[{re.escape(marks)}]", " ", " ".join(self.words)).split()
        )


class Rows:
    """The rows of a text that hold a word, one after another, with one of look-ahead."""

    def __init__(self, lines: Iterable[str], *comments: str) -> None:
        """Each of `comments` starts one, unless it stands in quotes."""
        self._lines = enumerate(lines, 1)
        self._comments = comments
        self._waiting: Row | None = None
        self.blank_before = False
        """Whether a blank line came before the row that was last taken or peeked at."""

    def __iter__(self) -> Iterator[Row]:
        while row := self.peek():
            self._waiting = None
            yield row

    def peek(self) -> Row | None:
        if self._waiting is None:
            self.blank_before = False
            for number, line in self._lines:
                if (row := self._row(number, line)).words:
                    self._waiting = row
                    break
                self.blank_before |= not line.strip()
        return self._waiting

    def take(self, what: str) -> Row:
        if (row := self.peek()) is None:
            raise CutShortError(what)
        self._waiting = None
        return row

    def taking(self, count: int, what: str) -> Iterator[Row]:
        return (self.take(what) for _ in range(count))

    def while_(self, belongs: Callable[[Row], object]) -> Iterator[Row]:
        """The rows before the first that does not belong, which is left."""
        for count in range(1, MOST_ATOMS + 2):
            if (row := self.peek()) is None or not belongs(row):
                return
            check_count(count)
            self._waiting = None
            yield row

    def table(self, belongs: Callable[[Row], object], what: str, heading: int = 0) -> list[Row]:
        """Rows that belong together, after up to `heading` that do not. More must follow."""
        for _ in range(heading):
            if (row := self.peek()) and not belongs(row):
                self.take(what)
        rows = list(self.while_(belongs))
        if self.peek() is None:
            raise CutShortError(f"the end of {what}")
        return rows

    def lattice(self, start: int = 0) -> Floats:
        """(3, 3), from the next three rows."""
        what = "a lattice vector"
        return np.array([row.vector(start, what) for row in self.taking(3, what)])

    def headings(self, patterns: Mapping[str, str]) -> Iterator[tuple[str, Row]]:
        """Each row that starts as one of some patterns does, with that pattern's name.

        Between two, the caller may take the rows that follow. Other lines are not even split.
        """
        either = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
        match = re.compile(rf"\s*+(?:{either})").match
        while True:
            row, self._waiting = self._waiting, None
            found = row and match(row.text)
            if not found:
                for number, line in self._lines:
                    if found := match(line):
                        row = self._row(number, line)
                        break
            if not (found and row):
                return
            yield str(found.lastgroup), row

    def _row(self, number: int, line: str) -> Row:
        return Row(self._plain(line).split(), number, line)

    def _plain(self, line: str) -> str:
        """With every word in its place."""
        if any(mark in line for mark in self._comments):
            line = without_comments(line, *self._comments)
        if "," in line:
            decimal = "." not in line and not re.search(r",\d+,", line)
            line = _SEPARATING_COMMA.sub(" ", line) if decimal else line.replace(",", " ")
        return line


class LocatedRows(Rows):
    """The rows of a whole text, whose words are each a `Word`."""

    def __init__(self, text: str, *comments: str) -> None:
        super().__init__(lines_of(text), *comments)
        self._start = 0

    def _row(self, number: int, line: str) -> Row:
        start, self._start = self._start, self._start + len(line)
        found = _WORD.finditer(self._plain(line))
        return Row([Word.at(word[0], start + word.start()) for word in found], number, line)


def lines_of(text: str) -> Iterator[str]:
    """With their ends."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def without_comments(text: str, *marks: str) -> str:
    """With blanks in their place, so that all else stays where it is."""
    return _comment_pattern(marks).sub(lambda found: found[1] or " " * len(found[0]), text)


def without_strings(text: str) -> str:
    """With filler inside each pair of quotes, so that nothing there is taken for a keyword."""
    return re.sub(_QUOTED, lambda found: "'" + "_" * (len(found[0]) - 2) + "'", text)


@cache
def _comment_pattern(marks: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(f"({_QUOTED})|(?:{'|'.join(map(re.escape, marks))}).*")


def repeat_in(word: str) -> tuple[int, str]:
    """How often a word such as `3*0.5` gives which value. A plain word gives itself once."""
    found = _REPEAT.fullmatch(word)
    return (int(found[1]), found[2]) if found else (1, word)


def repeated(words: Iterable[str], most: int) -> list[str]:
    """The first values of a list that may have repeats."""
    values: list[str] = []
    for word in words:
        times, value = repeat_in(word)
        values += [value] * min(times, most - len(values))
    return values


def is_true(word: str) -> bool:
    """Of Fortran's `.true.` and `T`, and of `yes`, `on` and `1`."""
    word = word.lower().lstrip(".")
    return word[:1] in ("t", "y") or word in ("on", "1")


def starts_with_count(row: Row) -> bool:
    return is_count(row.words[0])


def starts_with_number(row: Row) -> bool:
    return number_in(row.words[0]) is not None

"""The wanted elements of an XML file, one by one, without the rest of it in memory."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from symfind.errors import LimitError, ReadError
from symfind.formats.rows import CutShortError, Row
from symfind.formats.sources import MOST_BYTES, Source, too_large
from symfind.formats.words import number_in, quoted

DEEPEST = 100
"""Of elements within elements."""
_CHUNK = 1 << 16


class Found(NamedTuple):
    element: Element
    parents: tuple[str, ...]
    """The tags around it, from the root on."""


class _Collector:
    """Builds the trees of the wanted tags, and of nothing else."""

    def __init__(self, wanted: Collection[str]) -> None:
        self.found: list[Found] = []
        self.builder: TreeBuilder | None = None
        self._wanted, self._path, self._depth = wanted, list[str](), 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._path) >= DEEPEST:
            raise LimitError(f"the XML is nested past the limit of {DEEPEST} levels; check it")
        if self.builder is None and tag in self._wanted:
            self.builder, self._depth = TreeBuilder(), len(self._path)
        self._path.append(tag)
        if self.builder is not None:
            self.builder.start(tag, attributes)

    def end(self, tag: str) -> None:
        self._path.pop()
        if self.builder is not None:
            element = self.builder.end(tag)
            if len(self._path) == self._depth:
                self.found.append(Found(element, tuple(self._path)))
                self.builder = None

    def text(self, text: str) -> None:
        if self.builder is not None:
            self.builder.data(text)


def elements(source: Source, wanted: Collection[str]) -> Iterator[Found]:
    collector, parser = _Collector(wanted), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = collector.start, collector.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = collector.text, _refuse_entity
    if source.compressed:
        source.check_size()
    stream, held, fault = source.lines(), 0, None
    chunk = stream.read(_CHUNK).lstrip()
    while chunk and fault is None:
        held = 0 if collector.builder is None else held + len(chunk)
        if held >= MOST_BYTES:
            raise too_large()
        try:
            parser.Parse(chunk.replace("\0", "").replace("\x1a", ""))
        except expat.ExpatError as error:
            fault = ReadError(f"the file is no valid XML ({error}); correct it")
        yield from collector.found
        collector.found.clear()
        chunk = stream.read(_CHUNK)
    if fault:
        raise fault
    try:
        parser.Parse("", True)
    except expat.ExpatError:
        raise CutShortError("its last XML tag") from None
    yield from collector.found


def _refuse_entity(*declaration: object) -> None:
    raise ReadError("the XML declares entities, which could expand without limit; remove them")


def numbers_in(text: str | None, count: int, what: str) -> list[float]:
    """The first numbers of an element's text or an attribute, apart by blanks or commas."""
    words = (text or "").replace(",", " ").split()
    try:
        return Row(words, 0, "\n").values(0, count, what, number_in)
    except ReadError:
        raise ReadError(f"{what} is {quoted(text or '')}; give {count} number(s)") from None

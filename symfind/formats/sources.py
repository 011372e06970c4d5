"""Opening a file: compression, encoding and line ends, in one place."""

from __future__ import annotations

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import IO, Any, NamedTuple

from symfind.errors import LimitError, ReadError
from symfind.formats.registry import COMPRESSION_SUFFIXES
from symfind.formats.verbatim import INVISIBLE, TYPOGRAPHY, Verbatim
from symfind.formats.words import quoted

MOST_BYTES = 1 << 29
"""Of what is held in memory at once, after decompression: a file, or a frame of an XYZ file."""
MOST_INCLUDES = 64
_HEAD_BYTES = 1 << 16
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_TYPOGRAPHY = TYPOGRAPHY | str.maketrans("", "", INVISIBLE)
_LONGEST_LINE = 1 << 24
_ENDING = 1000
_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")
"""In an output that was captured from a terminal."""
_LATIN_1 = "symfind-latin-1"


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error(_LATIN_1, _as_latin_1)


class Part(NamedTuple):
    """What a reader cuts out of a file for one structure."""

    content: Any
    """All that is needed to make the structure, or the error in its place. It is pickled."""
    size: int = 0
    """About the length of its text."""
    format: str | None = None
    """If that is another than the file's."""


class Source:
    """The decompressed content of a file. Each way of reading it starts from the beginning."""

    def __init__(self, stream: IO[bytes], compressed: bool, path: str | None = None) -> None:
        self._stream = stream
        self._path = path
        self.compressed = compressed
        self.start = stream.read(_HEAD_BYTES)
        self._encoding = _encoding_of(self.start)
        self._text: io.TextIOWrapper | None = None
        self._included = 0
        self.ending = ""
        """The last lines, once the reading has come to them."""

    @property
    def name(self) -> str:
        """Without its folder. Empty if the file is not on a disk."""
        return os.path.basename(self._path or "")

    @property
    def head(self) -> str:
        """The first lines."""
        text = self.start.decode(self._encoding, _LATIN_1)
        return cleaned(text.replace("\r\n", "\n").replace("\r", "\n"))

    @property
    def is_binary(self) -> bool:
        # A crash can leave zeros at the end of a text file.
        return self._encoding.startswith("utf-8") and b"\0" in (self.start.rstrip(b"\0") or b"\0")

    def binary(self) -> IO[bytes]:
        self._stream.seek(0)
        return self._stream

    def lines(self) -> IO[str]:
        if self._text is None:  # kept, because a wrapper closes its stream when it is dropped
            self._text = io.TextIOWrapper(self.binary(), self._encoding, _LATIN_1)
        self._text.seek(0)
        return self._text

    def text(self) -> str:
        whole = self.head if len(self.start) < _HEAD_BYTES else None
        if whole is None:
            self.check_size()
            whole = cleaned(self.lines().read())
        whole = whole.rstrip("\0\x1a")
        self.ending = whole[-_ENDING:]
        return whole

    def each_line(self) -> Iterator[str]:
        """Line by line and cleaned, in little memory however long the file is."""
        stream, size, before = self.lines(), 0, ""
        while line := stream.readline(_LONGEST_LINE):
            size += len(line)
            if self.compressed and size >= MOST_BYTES:
                raise too_large()
            if line[-1] != "\n":
                line = line.rstrip("\0\x1a")
                if len(line) == _LONGEST_LINE:
                    raise LimitError("a line is past the limit of 16 MiB; check the format")
                self.ending = before[-_ENDING:] + line[-_ENDING:]
            before = line
            yield cleaned(_COLOUR.sub("", line) if "\x1b" in line else line)

    def verbatim(self) -> Verbatim:
        self.check_size()
        data, encoding = self.binary().read(), self._encoding.removesuffix("-sig")
        try:
            whole = Verbatim(data.decode(encoding, "surrogateescape"), encoding)
        except UnicodeDecodeError:  # a character of UTF-16 is cut in two
            whole = Verbatim(data.decode(encoding, "replace"), encoding)
        self.ending = whole.text[-_ENDING:]
        return whole

    def lacks(self, name: str) -> bool:
        """Whether a file that this one includes is missing."""
        return self._path_beside(name.strip("'\"")) is None

    def included(self, name: str) -> str:
        """The text of a file that this one includes, which must be there."""
        text = self.beside(name.strip("'\""))
        if text is None:
            raise missing_file(name)
        self._included += max(len(text), MOST_BYTES // MOST_INCLUDES)
        if self._included > MOST_BYTES:
            raise LimitError(
                f"the included files are past the limit of {MOST_INCLUDES} files or "
                f"{MOST_BYTES >> 20} MiB; check that none includes itself"
            )
        return text + "\n"

    def beside(self, name: str) -> str | None:
        """The text of a file in the same folder, which may be compressed. None if it is missing."""
        if (path := self._path_beside(name)) is None:
            return None
        with opened(path) as source:
            return source.text()

    def _path_beside(self, name: str) -> str | None:
        if self._path is None or "\0" in name:
            return None
        stem = os.path.join(os.path.dirname(self._path), name)
        return next(filter(os.path.isfile, (stem + x for x in ("", *COMPRESSION_SUFFIXES))), None)

    def check_size(self) -> None:
        """Refuse a file that is too large, without holding any of it."""
        if self.compressed:
            self._stream.seek(MOST_BYTES)
        else:
            self._stream.seek(0, io.SEEK_END)
        if self._stream.tell() >= MOST_BYTES:
            raise too_large()


def cleaned(text: str) -> str:
    """With plain signs, quotes and spaces in place of a word processor's."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def missing_file(name: str) -> ReadError:
    return ReadError(f"the included file {quoted(name)} is not beside this one; put it there")


def without_file(name: str) -> str:
    """The warning for a file that is missing, where the rest gives a whole structure."""
    return f"the included file {quoted(name)} is missing; check that it sets no geometry"


def too_large() -> LimitError:
    return LimitError(
        f"the content is past the limit of {MOST_BYTES >> 20} MiB once decompressed; split it"
    )


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:256:2], start[1:256:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return "utf-8"


@contextmanager
def opened(path: str, data: bytes | None = None) -> Iterator[Source]:
    """A failure to read or decompress, also inside the block, becomes a ReadError."""
    try:
        with ExitStack() as stack:
            stream: IO[bytes]
            stream = stack.enter_context(open(path, "rb")) if data is None else io.BytesIO(data)
            if not stream.seekable():
                stream = io.BytesIO(drained(stream))
            magic = stream.read(6)
            stream.seek(0)
            module = next((m for mark, m in _COMPRESSIONS.items() if magic.startswith(mark)), None)
            if module:
                stream = stack.enter_context(import_module(module).open(stream))
            yield Source(stream, module is not None, path if data is None else None)
    except Exception as error:
        if cause := _cause_of(error):
            raise ReadError(cause) from None
        raise


def drained(pipe: IO[bytes]) -> bytes:
    """A pipe cannot be read twice, as detection and `--index` need."""
    held = io.BytesIO()
    while block := pipe.read(1 << 20):
        if held.tell() + held.write(block) >= MOST_BYTES:
            raise too_large()
    return held.getvalue()


def _cause_of(error: Exception) -> str | None:
    if isinstance(error, FileNotFoundError):
        return "no such file; check the path"
    if isinstance(error, OSError) and error.strerror:
        return f"cannot read the file: {error.strerror.lower()}"
    if isinstance(error, EOFError):
        return "the compressed data are cut short; copy the file again"
    if isinstance(error, OSError | zlib.error) or type(error).__name__ == "LZMAError":
        return "the compressed data are damaged; copy the file again"
    return None

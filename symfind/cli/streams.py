"""Standard output and error, written unbuffered and in whole lines."""

from __future__ import annotations

import os
import select
import signal
import sys
from contextlib import suppress

from symfind.cli.process import Stopped, uninterrupted
from symfind.errors import WriteError
from symfind.report.text import WIDTH, Look, inert

IN, OUT, ERR = 0, 1, 2
_PIECE = 4096
_IN_ASCII = str.maketrans(
    {"Å": "A", "°": " deg", "×": "x", "Γ": "Gamma", "α": "alpha", "β": "beta", "γ": "gamma"}
)


def look_of(stream: int) -> Look:
    """What the stream can show. Colour follows https://no-color.org."""
    capable = os.isatty(stream) and os.environ.get("TERM") != "dumb"
    colour = capable and not os.environ.get("NO_COLOR")
    return Look(colour, _encoding().lower().startswith("utf"), max(WIDTH, _columns(stream)))


def write(content: str | bytes, stream: int = OUT) -> None:
    """Write lines so that an interrupt falls between two of them."""
    data = content if isinstance(content, bytes) else _encoded(content)
    start = 0
    try:
        while start < len(data):
            end = data.find(b"\n", start + _PIECE) + 1 or len(data)
            with uninterrupted():
                _write_all(stream, memoryview(data)[start:end])
            start = end
    except BrokenPipeError:
        raise Stopped(signal.SIGPIPE) from None
    except OSError as error:
        if stream == OUT:
            raise WriteError(f"cannot write to standard output: {error.strerror}") from None


def say(message: str, about: str | None = None) -> None:
    """One line on standard error."""
    subject = "" if about is None else f"{about}: "
    write(f"symfind: {inert(subject + message)}\n", ERR)


def reader_has_left() -> bool:
    """Whether standard output is a pipe that nobody reads any more."""
    with suppress(OSError):
        watch = select.poll()
        watch.register(OUT, select.POLLERR)
        return any(events & select.POLLERR for _, events in watch.poll(0))
    return False


def _columns(stream: int) -> int:
    try:
        return int(os.environ.get("COLUMNS") or os.get_terminal_size(stream).columns)
    except (OSError, ValueError):
        return WIDTH


def _write_all(stream: int, data: memoryview) -> None:
    while data:
        try:
            data = data[os.write(stream, data) :]
        except BlockingIOError:  # another program has left the stream non-blocking
            select.select([], [stream], [])


def _encoding() -> str:
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def _encoded(text: str) -> bytes:
    try:
        return text.encode(_encoding())
    except UnicodeEncodeError:
        return text.translate(_IN_ASCII).encode(_encoding(), "backslashreplace")

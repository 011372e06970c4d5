"""Writing a file so that it is either the old one or the new one, whole."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO

from symfind.errors import WriteError


class PendingFile:
    """Bytes go to a hidden file beside the target, which takes the target's place on `finish`."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._file: IO[bytes] | None = None
        self._stream: IO[bytes] | None = None
        self._draft: str | None = None

    def write(self, data: bytes) -> None:
        with self._reporting():
            self._stream = self._stream or self._open()
            self._stream.write(data)

    def finish(self) -> None:
        self.write(b"")
        assert self._stream and self._file
        with self._reporting():
            self._stream.close()
            self._file.close()
            if self._draft:
                os.replace(self._draft, os.path.realpath(self._path))
                self._draft = None

    def discard(self) -> None:
        """Harmless after `finish`."""
        for stream in filter(None, (self._stream, self._file)):
            with suppress(OSError, ValueError):
                stream.close()
        if self._draft:
            with suppress(OSError):
                os.remove(self._draft)

    def _open(self) -> IO[bytes]:
        old = os.stat(self._path) if os.path.exists(self._path) else None
        if old and not stat.S_ISREG(old.st_mode):  # a pipe or a device cannot be replaced
            self._file = open(self._path, "wb")  # noqa: SIM115
            return self._file
        if old and not os.access(self._path, os.W_OK):
            raise WriteError(f"{self._path}: the file is read-only; allow writing, or remove it")
        folder = os.path.dirname(os.path.realpath(self._path))
        self._draft = os.path.join(folder, f".symfind-{os.urandom(6).hex()}.tmp")
        self._file = open(self._draft, "xb")  # noqa: SIM115
        if old:
            os.chmod(self._draft, stat.S_IMODE(old.st_mode))
        suffix = os.path.splitext(self._path)[1].lower()
        if suffix == ".gz":  # without a name or a time, so that the bytes repeat
            return import_module("gzip").GzipFile("", "wb", fileobj=self._file, mtime=0)
        module = {".bz2": "bz2", ".xz": "lzma"}.get(suffix)
        return import_module(module).open(self._file, "wb") if module else self._file

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise WriteError(f"{self._path}: cannot write the file: {cause}") from None


def write_atomically(path: str, data: bytes) -> None:
    file = PendingFile(path)
    try:
        file.write(data)
        file.finish()
    finally:
        file.discard()

"""Writing a file so that it is either the old one or the new one, whole."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO

from symfind.errors import WriteError

_MOST_LINKS = 40  # where Linux takes a chain of symbolic links for a loop
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})")


class PendingFile:
    """Bytes go to a hidden file beside the target, which takes the target's place on `finish`.

    A symbolic link is followed and stays a link. Other hard links keep the old content. A pipe, a
    device or a descriptor such as `/dev/stdout` cannot be replaced, and is written to as it is.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._file: IO[bytes] | None = None
        self._stream: IO[bytes] | None = None
        self._draft: str | None = None

    def write(self, data: bytes) -> None:
        with _reporting(self._path):
            self._stream = self._stream or self._open()
            self._stream.write(data)

    def finish(self) -> None:
        self.write(b"")
        assert self._stream and self._file
        with _reporting(self._path):
            if self._stream is not self._file:
                self._stream.close()
            if self._draft and os.path.exists(self._path):
                self._file.flush()
                os.fsync(self._file.fileno())  # or a power cut could leave neither of the two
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
        check_writable(self._path)
        if is_stream(self._path):
            self._file = _opened_stream(self._path)
            return self._file
        folder = os.path.dirname(os.path.realpath(self._path))
        self._draft = os.path.join(folder, f".symfind-{os.urandom(6).hex()}.tmp")
        self._file = open(self._draft, "xb")  # noqa: SIM115
        if os.path.exists(self._path):
            _copy_ownership(self._path, self._draft)
        suffix = os.path.splitext(self._path)[1].lower()
        if suffix == ".gz":  # without a name or a time, so that the bytes repeat
            return import_module("gzip").GzipFile("", "wb", fileobj=self._file, mtime=0)
        module = {".bz2": "bz2", ".xz": "lzma"}.get(suffix)
        return import_module(module).open(self._file, "wb") if module else self._file


def write_atomically(path: str, data: bytes) -> None:
    file = PendingFile(path)
    try:
        file.write(data)
        file.finish()
    finally:
        file.discard()


def check_writable(path: str) -> None:
    """Refuse before the work what could not be written after it."""
    with _reporting(path):
        try:
            mode = os.stat(path).st_mode
        except (FileNotFoundError, NotADirectoryError):
            mode = None
    if descriptor_of(path) is not None and mode is None:
        raise WriteError(f"{path}: this descriptor is not open; redirect it, or name a file")
    if mode is None:
        folder = os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path) or "."
        if not os.path.isdir(folder):
            raise WriteError(f"{path}: there is no directory {folder}; create it first")
    elif stat.S_ISDIR(mode) or stat.S_ISBLK(mode):
        kind = "directory" if stat.S_ISDIR(mode) else "disk"
        raise WriteError(f"{path}: this is a {kind}; give the name of a file")
    elif not is_stream(path) and not os.access(path, os.W_OK):
        raise WriteError(f"{path}: the file is read-only; allow writing, or remove it")


def is_stream(path: str) -> bool:
    """Whether the path stands for a pipe, a device or an open descriptor, and not for a file."""
    return bool(_descriptor_link(path)) or (os.path.exists(path) and not os.path.isfile(path))


def descriptor_of(path: str) -> int | None:
    """The descriptor of this process that a path stands for: 1 for `/dev/stdout`."""
    link = _descriptor_link(path)
    ours = link and link["process"] in (None, os.path.basename(os.path.realpath("/proc/self")))
    return int(link["number"]) if link and ours else None


def _descriptor_link(path: str) -> re.Match[str] | None:
    """Links are followed one by one, since the last leads on to the file that is open."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (link := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return link
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _opened_stream(path: str) -> IO[bytes]:
    """A descriptor is shared: opened anew, it would forget its position and the shell's `>>`."""
    descriptor = descriptor_of(path)
    return open(path, "ab") if descriptor is None else open(os.dup(descriptor), "wb")


def _copy_ownership(old: str, new: str) -> None:
    """Owner, group, mode and access lists, each as far as we and the file system may."""
    from shutil import copystat

    status = os.stat(old)
    for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
        with suppress(OSError, AttributeError):  # Windows has no owners of this kind
            os.chown(new, owner, group)
    with suppress(OSError):
        copystat(old, new)
        os.utime(new)  # the times were copied too, and make must see a new file


@contextmanager
def _reporting(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise WriteError(f"{path}: cannot write the file: {cause}") from None

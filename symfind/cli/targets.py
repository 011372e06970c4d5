"""The one guard on what commands write: no output takes the place of more than it holds.

Make a `Target` or a `TargetDirectory` before the session runs, so that a refusal costs no work.
"""

from __future__ import annotations

import os
import stat
from dataclasses import replace
from typing import TYPE_CHECKING

from symfind.cli import streams
from symfind.cli.batch.walking import STANDARD_INPUT
from symfind.errors import SymfindError, WriteError
from symfind.formats.saving import check_writable, descriptor_of, is_stream, write_atomically

if TYPE_CHECKING:
    from symfind.cli.batch.session import Session
    from symfind.formats.options import ReadOptions
    from symfind.formats.writing import Piece

_FileId = tuple[int, int]
"""Device and inode, which all names of a file share: links, other spellings, descriptors."""


class Target:
    """A file for something other than a structure, such as k-points or a picture."""

    def __init__(self, path: str, session: Session) -> None:
        _check_path(path)
        if _is_input(_id_of(path), session):
            raise WriteError(f"{path}: this would overwrite the input; give another name")
        if not is_stream(path) and _holds_structure(path):
            raise WriteError(
                f"{path}: this would overwrite a structure; give another name, or remove the file"
            )
        self.path = path

    def write(self, data: bytes) -> None:
        write_atomically(self.path, data)


class StructureTarget:
    """A file for structures. It may be an input, if it then holds all that it held before."""

    def __init__(self, path: str | None, session: Session) -> None:
        """`path` is None for standard output."""
        if path:
            _check_path(path)
        self._name = path or "standard output"
        file = _id_of(path or streams.OUT)
        self._replaced = file if _is_input(file, session) else None
        self._format = ""
        if not self._replaced:
            return
        if not path or is_stream(path):
            raise WriteError(f"{self._name}: this leads into an input; send it to another file")
        held = _formats_of_frames(path, replace(session.reading, index=slice(None)))
        taken = len(_formats_of_frames(path, session.reading))
        if 0 < taken < len(held):
            raise self._refusal(f"keep {taken:,} of its {len(held):,} structures")
        self._format = held[0] if held else ""

    def admit(self, piece: Piece, source: str) -> None:
        """Raises WriteError if the piece would replace its source, and holds less."""
        if not self._replaced or _id_of_input(source) != self._replaced:
            return
        if not self._format:
            raise self._refusal("lose the part of it that cannot be read")
        if piece.format != self._format:
            raise self._refusal(f"turn it from {self._format} into {piece.format}")
        if piece.left_out:
            raise self._refusal(f"lose {' and '.join(piece.left_out)}")

    def _refusal(self, loss: str) -> WriteError:
        return WriteError(
            f"{self._name}: overwriting this input would {loss}; give another name with -o"
        )


class TargetDirectory:
    """A directory of new files, none of which replaces an input or another of them."""

    def __init__(self, root: str, session: Session) -> None:
        if os.path.lexists(root) and not os.path.isdir(root):
            raise WriteError(f"{root}: this is no directory; give another --output-dir")
        self._root = root
        self._inputs = _input_ids(session) if os.path.isdir(root) else frozenset()
        self._sources: dict[str, str] = {}

    def claim(self, name: str, source: str) -> str:
        """The path for `name`, with its directories made. `source` is what it is made from."""
        path = os.path.join(self._root, name)
        if _id_of(path) in self._inputs:
            raise WriteError(f"{path} would overwrite the input; choose another --output-dir")
        if (earlier := self._sources.setdefault(os.path.realpath(path), source)) != source:
            raise WriteError(f"{path} is already written from {earlier}; rename one of the two")
        try:
            os.makedirs(os.path.dirname(path), exist_ok=True)
        except OSError as error:
            cause = (error.strerror or "").lower()
            raise WriteError(f"cannot make the directory for {path}: {cause}") from None
        return path

    def write(self, name: str, source: str, data: bytes) -> None:
        write_atomically(self.claim(name, source), data)


def _check_path(path: str) -> None:
    check_writable(path)
    descriptor = descriptor_of(path)
    # What Python opens is not inheritable, so such a descriptor is ours and not the shell's.
    if descriptor is not None and not os.get_inheritable(descriptor):
        raise WriteError(f"{path}: this descriptor is not open; redirect it, or name a file")


def _id_of(file: str | int) -> _FileId | None:
    """None for anything but a regular file, since writing to it destroys nothing."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _id_of_input(path: str) -> _FileId | None:
    return _id_of(streams.IN if path == STANDARD_INPUT else path)


def _input_ids(session: Session) -> frozenset[_FileId]:
    return frozenset(filter(None, map(_id_of_input, session.input_paths())))


def _is_input(file: _FileId | None, session: Session) -> bool:
    return file is not None and file in map(_id_of_input, session.input_paths())


def _formats_of_frames(path: str, options: ReadOptions) -> list[str]:
    """Empty for a file that cannot be read, which the run itself will report."""
    from symfind.formats.reading import split_frames

    try:
        return [frame.format for frame in split_frames(path, options)]
    except SymfindError:
        return []


def _holds_structure(path: str) -> bool:
    """As after `-o *.vasp`, where the shell makes the first input the output."""
    from symfind.formats.reading import read_structures

    try:
        return os.path.isfile(path) and next(read_structures(path), None) is not None
    except SymfindError:
        return False

"""From the paths that were given to the files that they mean, lazily and in a fixed order."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from pathlib import PurePath
from typing import Any, NamedTuple

from symfind.errors import ReadError

STANDARD_INPUT = "-"
_LONGEST_NAME = 1 << 16


class Found(NamedTuple):
    path: str
    problem: str | None = None


@dataclass(frozen=True)
class Selection:
    """Which files to read."""

    paths: tuple[str, ...] = ()
    files_from: str | None = None
    globs: tuple[str, ...] = ()
    excluded: str | None = None
    """A directory not to search: the one that the run writes to."""

    def __iter__(self) -> Iterator[Found]:
        for path in chain(self.paths, _listed(self.files_from) if self.files_from else ()):
            if path == STANDARD_INPUT or not os.path.isdir(path):
                yield Found(path)
                continue
            found = None
            for found in _Walk(path, self).files():
                yield found
            if found is None:
                yield Found(path, self._nothing_found())

    @property
    def repeatable(self) -> bool:
        """Whether going through it twice is harmless, as it is not for a list in a pipe."""
        return self.files_from is None or os.path.isfile(self.files_from)

    def _nothing_found(self) -> str:
        if self.globs:
            return f"no file in this directory matches --glob {' or '.join(self.globs)}"
        return "no structure file in this directory; give the pattern of their names with --glob"


def _listed(source: str) -> Iterator[str]:
    empty = True
    try:
        with ExitStack() as stack:
            piped = source == STANDARD_INPUT
            file: Any = sys.stdin.buffer if piped else stack.enter_context(open(source, "rb"))
            for name in filter(None, _names(iter(lambda: file.read1(_LONGEST_NAME), b""))):
                empty = False
                yield os.fsdecode(name)
    except OSError as error:
        raise ReadError(f"{source}: cannot read the list of files: {error.strerror}") from None
    if empty:
        raise ReadError(f"{source}: the list given to --files-from names no file")


def _names(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Split at NULs if the first block with a separator has one, else at line ends."""
    rest, separator = b"", None
    for block in blocks:
        rest += block
        separator = separator or next((s for s in (b"\0", b"\n") if s in rest), None)
        if separator:
            *names, rest = rest.split(separator)
            yield from names if separator == b"\0" else (n.removesuffix(b"\r") for n in names)
        if len(rest) > _LONGEST_NAME:
            raise ReadError("--files-from needs a list of names, one a line or NUL-separated")
    yield rest


class _Walk:
    """One directory tree, depth first and sorted by name."""

    def __init__(self, root: str, selection: Selection) -> None:
        from symfind.formats.detection import is_structure_file

        self._root = root
        self._real_root = PurePath(os.path.realpath(root))
        self._globs = selection.globs
        self._excluded = selection.excluded and os.path.realpath(selection.excluded)
        self._is_structure_file = is_structure_file
        self._followed: set[PurePath] = set()

    def files(self) -> Iterator[Found]:
        pending = [self._enter(self._root)]
        while pending:
            entry = next(pending[-1], None)
            if entry is None:
                pending.pop()
            elif isinstance(entry, Found):
                yield entry
            else:
                pending.append(self._enter(entry))

    def _enter(self, folder: str) -> Iterator[Found | str]:
        """The folder's files, and as plain paths the folders to go into."""
        names, folders = [], set()
        try:
            with os.scandir(folder) as entries:
                for entry in entries:
                    if os.path.isdir(entry) if entry.is_symlink() else entry.is_dir():
                        folders.add(entry.name)
                    # A broken link is worth its error, but opening a pipe would hang the run.
                    elif self._wanted(entry) and (entry.is_symlink() or entry.is_file()):
                        names.append(entry.name)
        except OSError as error:
            yield Found(folder, f"cannot list this directory: {error.strerror}")
        names += folders
        names.sort()
        for name in names:
            path = os.path.join(folder, name)
            if name not in folders:
                yield Found(path)
            elif not name.startswith(".") and self._worth_entering(path, folder):
                yield path

    def _wanted(self, entry: os.DirEntry[str]) -> bool:
        hidden = entry.name.startswith(".")
        if not self._globs:
            return not hidden and self._is_structure_file(entry.path)
        path = PurePath(entry.path)
        return any(path.match(glob) and (not hidden or glob[0] == ".") for glob in self._globs)

    def _worth_entering(self, path: str, parent: str) -> bool:
        if self._excluded and os.path.realpath(path) == self._excluded:
            return False
        if not os.path.islink(path):
            return True
        target = PurePath(os.path.realpath(path))
        leads_up = any(
            below.is_relative_to(target)
            for below in (self._real_root, PurePath(os.path.realpath(parent)))
        )
        walked_anyway = target.is_relative_to(self._real_root) and not any(
            part.startswith(".") for part in target.relative_to(self._real_root).parts
        )
        if leads_up or walked_anyway or target in self._followed:
            return False
        self._followed.add(target)
        return True

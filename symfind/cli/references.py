"""The file that each input is held against, whose name may be made of the input's own."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from symfind.cli.batch.items import frames_of
from symfind.cli.batch.walking import STANDARD_INPUT
from symfind.errors import ReadError, SymfindError
from symfind.formats.registry import COMPRESSION_SUFFIXES

if TYPE_CHECKING:
    from symfind.formats.options import ReadOptions
    from symfind.formats.reading import Frame
    from symfind.structure import Structure

_FOLDER, _STEM = "{dir}", "{stem}"


@dataclass(frozen=True)
class Reference:
    """The first structure of a file. `{dir}` and `{stem}` stand for an input's folder and name."""

    pattern: str
    flag: str
    """The option that named it, for messages."""
    reading: ReadOptions
    """That of the inputs."""

    @property
    def varies(self) -> bool:
        """Whether each input has its own. A file that has braces in its name is just that file."""
        named = _FOLDER in self.pattern or _STEM in self.pattern
        return named and not os.path.lexists(self.pattern)

    def path_for(self, file: str) -> str:
        """For `runs/a/out.cif.gz`, the folder is `runs/a` and the stem `out`."""
        if not self.varies:
            return self.pattern
        if file == STANDARD_INPUT:
            raise ReadError(f"standard input has no folder or name; give {self.flag} a plain path")
        folder, name = os.path.split(file)
        if name.lower().endswith(COMPRESSION_SUFFIXES):
            name = os.path.splitext(name)[0]
        stem = os.path.splitext(name)[0]
        # Split first, so that braces in an input's own name are not filled in.
        return (folder or ".").join(
            part.replace(_STEM, stem) for part in self.pattern.split(_FOLDER)
        )

    def opened(self, file: str = "") -> OpenedReference:
        """That of the input `file`; one that does not vary needs none.

        Call it in the command's own process, as in `Task.for_file`: a worker may lack the file.
        """
        path = self.path_for(file)
        # The format and the frames that were asked for are those of the inputs.
        reading = replace(self.reading, format=None, index=None)
        with _naming_errors(path, self.flag):
            return OpenedReference(path, self.flag, next(frames_of(path, reading)))


@dataclass(frozen=True)
class OpenedReference:
    """With its file's content, which a worker on any machine can parse."""

    path: str
    flag: str
    frame: Frame

    @contextmanager
    def loaded(self) -> Iterator[Structure]:
        """An error within the block is put down to the reference, and not to the input."""
        with _naming_errors(self.path, self.flag):
            yield self.frame.load()


@contextmanager
def _naming_errors(path: str, flag: str) -> Iterator[None]:
    try:
        yield
    except SymfindError as error:
        raise type(error)(f"{path} (given to {flag}): {error}") from None

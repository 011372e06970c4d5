"""What symfind knows of a format, without loading its code. `catalogue.py` lists the formats.

A format's reader is a module of one of two kinds:

- It has `listings(source)`, which yields a `Listing` for each structure of the file, or the error
  in its place, and the `Results` that follow. The rules that formats share are then applied.
- It has `split(source, name)`, which cuts the file into `Part`s, and `read(content, by_label)`,
  which makes the structure of one. The parsing can then be left to a worker.

Its writer is a module with `write(refined, name)`. That may also have:

- `moment_notes(structure, name)`, the warnings about moments, in place of the general one;
- `left_out(refined, name)`, nouns for what else the source file holds and the piece does not;
- `as_later_piece(data, place)`, if a piece changes when others come before it;
- `gathered(contents, name)`, which makes one file of all pieces, if they cannot be streamed.

Its editor changes the geometry of a file and nothing else: see `editing.py`.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, Flag, auto
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")


class Holds(Flag):
    """What a written file can hold."""

    CELL = auto()
    MOLECULE = auto()
    OCCUPANCY = auto()
    ANY_NAME = auto()
    """Species that are no elements, such as X1."""
    DEUTERIUM = auto()
    LABELS = auto()
    FLAGS = auto()
    """Those of fixed atoms."""
    COLLINEAR_MOMENTS = auto()
    VECTOR_MOMENTS = auto()
    STREAM = auto()
    """Several structures, as their pieces one after another."""
    LIST = auto()
    """Several structures, which must be written at once."""


class Role(Enum):
    """What a file is for. The value is what it holds beside structures."""

    STRUCTURE = None
    MODEL = "what it holds beside the structure"
    INPUT = "the settings of its calculation"
    OUTPUT = "the results of its calculation"
    TRAJECTORY = "the data of its run"
    GRID = "its values on a grid"


class Sign(NamedTuple):
    """What shows a format in the head of a file."""

    pattern: str
    clue: str = ""
    """Text in lower case that a match needs, and that is far quicker to look for.
    Without one, the pattern is for the first lines alone."""
    weak: bool = False
    """Other files show it too. It counts only where no other sign does, and not in a directory."""


@dataclass(frozen=True)
class Format:
    name: str
    """ASE's name, where ASE has the format."""
    reader: str
    """A module below `symfind.formats`."""
    role: Role = Role.MODEL
    suffixes: str = ""
    """The first is the one that a written file gets."""
    file_name: str | None = None
    """A pattern for its usual names, in lower case."""
    signs: tuple[Sign, ...] = ()
    """One is enough."""
    several: bool = True
    """False if a file holds one structure at most."""
    binary: bool = False
    checked: bool = True
    """False for a format that is left to ASE as it is."""
    walked: bool = True
    """Whether a search of a directory takes it."""
    editor: str | None = None
    writer: str | None = None
    holds: Holds = Holds.CELL
    written_as: str | None = None
    """The format that `refine` gives for this one, if that is another."""

    @property
    def last_frame_is_meant(self) -> bool:
        return self.role is Role.OUTPUT

    def reading(self) -> ModuleType:
        """A module with `split` and `read`."""
        reader = self.module(self.reader)
        return reader if hasattr(reader, "read") else self.module("sequences")

    def writing(self) -> ModuleType:
        return self.module(str(self.writer))

    @staticmethod
    @cache
    def module(name: str) -> ModuleType:
        return import_module(f"symfind.formats.{name}")

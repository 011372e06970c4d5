"""The units of a batch: what goes to a worker, and what comes back."""

from __future__ import annotations

import os
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from symfind.errors import LimitError, SymfindError

if TYPE_CHECKING:
    from symfind.formats.options import ReadOptions
    from symfind.formats.reading import Frame
    from symfind.structure import Structure


class Failure(NamedTuple):
    kind: str
    message: str

    @classmethod
    def of(cls, error: Exception) -> Failure:
        if isinstance(error, SymfindError):
            return cls(error.kind, str(error))
        if isinstance(error, MemoryError):
            return cls(LimitError.kind, "out of memory; allow more, or use fewer --jobs")
        if os.environ.get("SYMFIND_TRACEBACK"):
            sys.__excepthook__(type(error), error, error.__traceback__)
        return cls(
            SymfindError.kind,
            f"a fault in symfind ({type(error).__name__}: {str(error)[:200]}); "
            "please report it with the output of a run with SYMFIND_TRACEBACK=1",
        )


class Place(NamedTuple):
    """Where a structure comes from."""

    file: str
    index_in_file: int = 0
    with_others: bool = False
    """Whether the run takes other structures from this file too."""
    input_number: int = 0
    """Counts the files of the run, of which two may have the same name."""

    def __str__(self) -> str:
        numbered = self.with_others or self.index_in_file
        return f"{self.file}[{self.index_in_file}]" if numbered else self.file


class Item(NamedTuple):
    """One structure to work on."""

    place: Place
    content: Frame | ReadOptions | Failure
    """Its text; or how to read its file, which holds no other; or why there is nothing to read."""
    size: int = 0
    """Of the text, if that is at hand."""
    task: Task | None = None
    """In place of the run's, if its file needs one of its own."""


@dataclass(slots=True)
class Outcome:
    """What became of one structure."""

    place: Place
    text: str = ""
    """For standard output."""
    warnings: tuple[str, ...] = ()
    failure: Failure | None = None
    unexpected: str | None = None
    """How the group differs from the one expected."""
    tally: tuple[str, str] | None = None
    """The group and the crystal system, for a summary."""
    remark: str | None = None
    """For standard error, once the payload is dealt with."""
    payload: Any = None
    """Whatever else the command needs."""


class Task(ABC):
    """What a command does with each structure. It is pickled, and may run on another machine."""

    @abstractmethod
    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome: ...

    def for_file(self, file: str) -> Task:
        """The task for one input, with all that it needs from other files, such as a reference.

        This runs in the command's own process, since a worker may not see those files. If it
        raises, that input's structures fail.
        """
        return self

    def failure_text(self, place: Place, failure: Failure) -> str:
        """What stands in the output for a structure that failed."""
        return ""

    def failed(self, place: Place, failure: Failure) -> Outcome:
        return Outcome(place, self.failure_text(place, failure), failure=failure)

    def perform(self, item: Item) -> Outcome:
        """Never raises: one bad structure must not end the run."""
        place, content = item.place, item.content
        if isinstance(content, Failure):
            return self.failed(place, content)
        try:
            frame = frame_of(place.file, content)
            if frame.index != place.index_in_file:
                place = place._replace(index_in_file=frame.index)
            return (item.task or self)(frame.load(), place, frame.format)
        except Exception as error:
            return self.failed(place, Failure.of(error))


def frame_of(file: str, content: Frame | ReadOptions) -> Frame:
    from symfind.formats.reading import Frame, split_frames

    return content if isinstance(content, Frame) else next(split_frames(file, content))

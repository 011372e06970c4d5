"""Where `refine` puts its structures: standard output, one file, or a tree of files."""

from __future__ import annotations

import os
from pathlib import PurePath
from typing import TYPE_CHECKING

from symfind.cli import streams
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Failure, Outcome, Place
from symfind.cli.batch.walking import STANDARD_INPUT
from symfind.cli.targets import StructureTarget, TargetDirectory
from symfind.errors import WriteError
from symfind.formats.detection import renamed
from symfind.formats.saving import PendingFile, descriptor_of

if TYPE_CHECKING:
    from symfind.formats.writing import Piece


class _Output:
    """One file, or standard output. A file is written only if all its structures are."""

    def __init__(self, path: str | None, several: bool, session: Session) -> None:
        self._path, self._several, self._session = path, several, session
        self._file = PendingFile(path) if path else None
        self._held: list[Piece] = []
        self._format: str | None = None
        self._count = 0
        self._spoiled = False

    def add(self, outcome: Outcome) -> bool:
        """Whether the structure is on its way there."""
        from symfind.formats import writing

        piece: Piece | None = outcome.payload
        if piece is None:
            self._spoiled = self._file is not None
            return False
        if self._several:
            writing.check_holds_several(piece.format, self._path or "standard output")
        if self._format not in (None, piece.format):
            raise WriteError("the inputs have different formats; choose one with --to")
        self._format = piece.format
        if piece.format not in writing.STREAMED:
            self._held.append(piece)
        elif not self._spoiled:
            self._write(writing.streamed(piece, self._count))
        self._count += 1
        return not self._spoiled

    def finish(self) -> None:
        from symfind.formats import writing

        if self._spoiled:
            if self._count:
                self._session.say(
                    "not written, since it would lack some of its structures", self._path
                )
            return
        if self._held:
            self._write(writing.gathered(self._held))
        if self._file:
            self._file.finish()

    def discard(self) -> None:
        if self._file:
            self._file.discard()

    def _write(self, data: bytes) -> None:
        if self._file:
            self._file.write(data)
        elif self._format == "traj" and os.isatty(streams.OUT):
            raise WriteError("a traj file is binary; name a file with -o, or use --to extxyz")
        else:
            streams.write(data)


class Destination(_Output):
    """The file that `-o` names, or standard output. Make it before the session runs."""

    def __init__(self, path: str | None, several: bool, session: Session) -> None:
        self._target = StructureTarget(path, session)
        to_standard_output = path and descriptor_of(path) == streams.OUT
        super().__init__(None if to_standard_output else path, several, session)

    def add(self, outcome: Outcome) -> bool:
        if outcome.payload is not None:
            self._target.admit(outcome.payload, outcome.place.file)
        return super().add(outcome)


class Tree:
    """A file for each input, at the input's own path below a directory."""

    def __init__(self, root: str, session: Session) -> None:
        self._directory, self._session = TargetDirectory(root, session), session
        self._place: Place | None = None
        self._current: _Output | None = None
        self._waiting: list[Outcome] = []
        self._refused = False

    def add(self, outcome: Outcome) -> bool:
        if self._place and self._place.input_number != outcome.place.input_number:
            self.finish()
        self._place = outcome.place
        if self._refused:
            self._session.failed += outcome.payload is not None
            return False
        self._waiting.append(outcome)
        taken = False
        try:
            if self._current is None and outcome.payload:
                target = self._target(outcome.place.file, outcome.payload.format)
                self._current = _Output(target, outcome.place.with_others, self._session)
            while self._current and self._waiting:
                taken = self._current.add(self._waiting.pop(0))
        except WriteError as error:
            self._refuse(error)
        return taken

    def finish(self) -> None:
        try:
            if self._current:
                self._current.finish()
        except WriteError as error:
            self._refuse(error)
        self.discard()
        self._refused = False

    def discard(self) -> None:
        if self._current:
            self._current.discard()
        self._current = None
        self._waiting.clear()

    def _refuse(self, error: WriteError) -> None:
        self._session.fail(Failure.of(error), self._place and self._place.file)
        self.discard()
        self._refused = True

    def _target(self, source: str, format_name: str) -> str:
        whole = PurePath(os.path.abspath("stdin" if source == STANDARD_INPUT else source))
        here = os.getcwd()
        below = whole.relative_to(here if whole.is_relative_to(here) else whole.anchor)
        return self._directory.claim(renamed(str(below), format_name), str(whole))

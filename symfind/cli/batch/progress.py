"""The progress bar of a long run, on a terminal only."""

from __future__ import annotations

import os
import time
from typing import TYPE_CHECKING

from symfind.cli import streams
from symfind.cli.batch.walking import Selection
from symfind.errors import SymfindError

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_COUNTING_SECONDS = 0.02
_ERASE_LINE = "\r\x1b[K"


class ProgressLine:
    """One line, drawn by rich between two results: a drawing thread would make forks unsafe."""

    def __init__(self, wanted: bool) -> None:
        self._enabled = wanted and os.isatty(streams.ERR) and os.environ.get("TERM") != "dumb"
        self._started = time.monotonic()
        self._due = self._started + _DELAY_SECONDS
        self._progress: Progress | None = None
        self._line = ""
        self._shown = False

    @property
    def is_due(self) -> bool:
        return self._enabled and time.monotonic() >= self._due

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def draw(self, words: str, done: int, total: int | None) -> None:
        self._line, self._shown = self._rendered(words, done, total), False
        self._due = time.monotonic() + _REDRAW_SECONDS
        self.show()

    def show(self) -> None:
        """The last line again, if a message has taken its place."""
        if self._line and not self._shown:
            self._shown = True
            streams.write(_ERASE_LINE + self._line, streams.ERR)

    def hide(self) -> None:
        if self._shown:
            streams.write(_ERASE_LINE, streams.ERR)
            self._shown = False

    def restart(self) -> None:
        """For other work, whose time left is estimated afresh."""
        self.hide()
        self._progress, self._line = None, ""

    def _rendered(self, words: str, done: int, total: int | None) -> str:
        from rich import progress
        from rich.console import Console

        if self._progress is None:
            self._progress = progress.Progress(
                progress.BarColumn(bar_width=20),
                progress.TaskProgressColumn(),
                progress.TextColumn("{task.description}", markup=False),
                progress.TimeRemainingColumn(compact=True),
                console=Console(stderr=True),
            )
            self._progress.add_task("", total=None, completed=done)
        bar = self._progress
        bar.update(bar.task_ids[0], description=words, completed=done, total=total)
        with bar.console.capture() as capture:
            bar.console.print(bar.get_renderable(), width=bar.console.width - 1)
        return capture.get().partition("\n")[0]


class FileCount:
    """Counts a little at each redraw, so that no result waits for the whole tree to be listed."""

    def __init__(self, selection: Selection) -> None:
        self._uncounted = iter(selection) if selection.repeatable else None
        self._files = 0
        self._total: int | None = None

    def total(self) -> int | None:
        """None until it is known, and for one file, whose frames are not counted ahead."""
        deadline = time.monotonic() + _COUNTING_SECONDS
        while self._uncounted is not None and time.monotonic() < deadline:
            try:
                next(self._uncounted)
                self._files += 1
            except (StopIteration, SymfindError):
                self._uncounted = None
                self._total = self._files if self._files > 1 else None
        return self._total

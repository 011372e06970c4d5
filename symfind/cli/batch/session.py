"""One run of a command over its inputs: results, messages, counts and the exit status."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from copy import copy
from itertools import chain, count, islice, tee
from typing import TYPE_CHECKING

from symfind.cli import streams
from symfind.cli.batch.items import equipped, items_of
from symfind.cli.batch.progress import FileCount, ProgressLine
from symfind.cli.batch.runner import Resources, run
from symfind.cli.batch.tasks import Failure, Outcome, Task
from symfind.cli.batch.walking import Found, Selection
from symfind.cli.process import Status
from symfind.report.text import counted

if TYPE_CHECKING:
    from symfind.formats.options import ReadOptions


class Session:
    def __init__(
        self, selection: Selection, reading: ReadOptions, resources: Resources, quiet: bool
    ) -> None:
        self.reading = reading
        self._selection = selection
        files, spare = tee(selection)
        self._spare: Iterator[Found] | None = spare
        """A second pass over the files, since a list in a pipe cannot be read again."""
        items = items_of(files, reading, read_all=resources.scheduler is not None)
        first = list(islice(items, 2))
        self.several = len(first) > 1
        """Whether there is more than one structure."""
        self.tallies: Counter[tuple[str, str]] = Counter()
        self.total = self.failed = self.unexpected = 0
        self._items = chain(first, items)
        self._resources = resources
        self._quiet = quiet
        self._progress = ProgressLine(wanted=not quiet)
        self._file_count = FileCount(selection)
        self._shares_terminal = os.isatty(streams.OUT)
        self._files_done = 0

    def input_paths(self) -> Iterator[str]:
        """Every file that the run will read, and the list of them. Ask before `run`."""
        assert self._spare is not None
        if self._selection.files_from:
            yield self._selection.files_from
        yield from (found.path for found in copy(self._spare))

    def run(
        self, task: Task, header: str = "", keep: Callable[[Outcome], None] | None = None
    ) -> None:
        """Write each structure's text and messages, and hand its outcome to `keep`."""
        self._spare = None  # it would hold every name in memory
        try:
            with closing(run(task, equipped(self._items, task), self._resources)) as results:
                for outcomes in results:
                    if header and outcomes:  # not before a run that cannot start
                        self._write([header])
                        header = ""
                    self._deliver(outcomes, keep)
                    self._show_progress()
        finally:
            self._progress.hide()

    @contextmanager
    def stage(self, verb: str, total: int) -> Iterator[Callable[[], None]]:
        """A progress bar for work that follows the run. Call what this gives after each step."""
        steps = count(1)

        def tick() -> None:
            done = next(steps)
            if self._progress.is_due:
                self._progress.draw(f"{done:,} of {total:,} {verb}", done, total)

        self._progress.restart()
        try:
            yield tick
        finally:
            self._progress.hide()

    def say(self, message: str, about: object = None) -> None:
        self._progress.hide()
        streams.say(message, None if about is None else str(about))

    def remark(self, message: str, about: object = None) -> None:
        """A message that `--quiet` silences."""
        if not self._quiet:
            self.say(message, about)

    def fail(self, failure: Failure, about: object, structures: int = 1) -> None:
        self.failed += structures
        self.say(failure.message, about)

    def finish(self) -> Status:
        if self.several and not streams.reader_has_left():
            done = self.total - self.failed
            tally = f"{counted(self.total, 'structure')}: {done:,} done, {self.failed:,} failed"
            self.remark(tally + (f", {self.unexpected:,} not as expected" * bool(self.unexpected)))
        if self.failed:
            return Status.FAILED
        return Status.UNEXPECTED if self.unexpected else Status.DONE

    def _show_progress(self) -> None:
        if self._progress.is_due:
            rate = self.total / self._progress.seconds
            words = f"{counted(self.total, 'structure')}, {self.failed:,} failed, {rate:,.0f}/s"
            self._progress.draw(words, self._files_done, self._file_count.total())
        self._progress.show()

    def _deliver(self, outcomes: list[Outcome], keep: Callable[[Outcome], None] | None) -> None:
        texts = []
        for outcome in outcomes:
            texts.append(outcome.text)
            self.total += 1
            self._files_done = outcome.place.input_number
            if outcome.tally:
                self.tallies[outcome.tally] += 1
            if outcome.failure or outcome.unexpected or outcome.warnings:
                self._write(texts)  # so that a message follows its result, however chunks fall
                self._report(outcome)
            if keep:
                keep(outcome)
        self._write(texts)

    def _write(self, texts: list[str]) -> None:
        if text := "".join(texts):
            if self._shares_terminal:
                self._progress.hide()
            streams.write(text)
        texts.clear()

    def _report(self, outcome: Outcome) -> None:
        for warning in outcome.warnings:
            self.remark(f"warning: {warning}", outcome.place)
        if outcome.failure:
            self.fail(outcome.failure, outcome.place)
        if outcome.unexpected:
            self.unexpected += 1
            self.say(outcome.unexpected, outcome.place)

"""Whether results are written as records, as full tables or as a row each."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from symfind.cli import streams
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Failure, Place, Task
from symfind.cli.options import Given, refuse_both
from symfind.report import rows
from symfind.report.records import Style, error_record
from symfind.report.text import Look

if TYPE_CHECKING:
    from symfind.options import Options

View = Literal["table", "row", "nothing"]


@dataclass(frozen=True)
class Presentation:
    style: Style | None
    view: View
    """What a person is shown, if there is no style."""
    look: Look
    several: bool

    def header(self, of_rows: Callable[[Look], str] | None = None) -> str:
        if self.style:
            return self.style.header()
        return of_rows(self.look) if of_rows and self.view == "row" else ""

    def set_apart(self, table: str) -> str:
        return table + "\n" * self.several

    def failure(self, place: Place, failure: Failure) -> str:
        if not self.style:
            return rows.failure(str(place), self.look) if self.view == "row" else ""
        line = self.style.failure(error_record(place.file, place.index_in_file, *failure))
        # Among several, a blank line keeps the later ones beside their inputs.
        return line if self.several or line.strip() else ""


@dataclass(frozen=True)
class PresentingTask(Task):
    options: Options
    presentation: Presentation

    @cached_property
    def keywords(self) -> dict[str, Any]:
        """The options, as the command's function takes them."""
        from symfind.api.arguments import keywords_of

        return keywords_of(self.options)

    def failure_text(self, place: Place, failure: Failure) -> str:
        return self.presentation.failure(place, failure)


def presentation_of(given: Given, style: Style | None, session: Session) -> Presentation:
    refuse_both(given, "--long", "--json", "--csv", "--print")
    long = bool(given.get("long"))
    view: View = "row" if session.several and not long else "table"
    look = replace(streams.look_of(streams.OUT), complete=long)
    return Presentation(style, "nothing" if given.get("summary") else view, look, session.several)

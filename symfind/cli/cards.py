"""What `kpoints` and `path` share: the input for VASP or Quantum ESPRESSO, and where it goes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symfind.cli import options
from symfind.cli.batch.tasks import Outcome
from symfind.cli.targets import Target
from symfind.cli.values import Location
from symfind.errors import OptionError
from symfind.report import close_calls

if TYPE_CHECKING:
    from symfind.cli.batch.session import Session
    from symfind.report.cards import Code
    from symfind.results.symmetry import Symmetry


def card_options(command: Any) -> Any:
    for add in (
        options.output_option(
            "-o",
            "--output",
            type=Location(),
            metavar="FILE",
            help="Write the KPOINTS file, or with --espresso the card, to FILE, atomically.",
        ),
        options.output_option(
            "--espresso", is_flag=True, help="Print a Quantum ESPRESSO K_POINTS card."
        ),
        options.output_option("--vasp", is_flag=True, help="Print a VASP KPOINTS file."),
    ):
        command = add(command)
    return command


@dataclass(frozen=True)
class Card:
    code: Code
    file: str | None
    """None for standard output."""

    def put(self, text: str, symmetry: Symmetry, outcome: Outcome) -> None:
        """A file's content goes into the outcome's payload, under its name."""
        if advice := close_calls.advice(symmetry):  # there is no table to say so
            outcome.warnings += (f"close call: {advice}",)
        if self.file:
            outcome.payload[self.file] = text.encode()
        else:
            outcome.text = text


def card_of(given: options.Given) -> Card | None:
    options.refuse_both(given, "--vasp", "--espresso")
    for flag in ("--vasp", "--espresso", "--output"):
        options.refuse_both(given, flag, "--json", "--csv", "--print", "--long")
    if not (given["vasp"] or given["espresso"] or given["output"]):
        return None
    file = None if given["output"] == "-" else given["output"]
    return Card("espresso" if given["espresso"] else "vasp", file)


def targets_of(card: Card | None, session: Session) -> dict[str, Target]:
    """The card's file, if it has one, by name."""
    if card and session.several:
        what = "a KPOINTS file" if card.code == "vasp" else "a K_POINTS card"
        raise OptionError(f"{what} is for one structure; give one file, or pick with --index")
    return {card.file: Target(card.file, session)} if card and card.file else {}


def write_payload(targets: Mapping[str, Target], outcome: Outcome) -> None:
    for name, data in (outcome.payload or {}).items():
        targets[name].write(data)

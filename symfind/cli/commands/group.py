"""`symfind group`."""

from __future__ import annotations

from typing import Any

import click

from symfind.cli import options, streams
from symfind.cli.help import Command, Purpose
from symfind.cli.process import Status
from symfind.report import layouts

_kind_option = options.section("Kind of group")


@click.command(
    cls=Command,
    purpose=Purpose.REFERENCE,
    operands="GROUP",
    examples=(
        ("symfind group 227", "by number"),
        ("symfind group P21/n", "by symbol, in that setting"),
        ("symfind group --hall-number 526", "Fd-3m with origin choice 2"),
        ("symfind group Pnma --print number", "just the number"),
        ("symfind group --layer p6/mmm", "a layer group"),
        ("symfind group \"Pn'ma'\"", "a magnetic group; or by number, 62.448"),
    ),
)
@click.argument("words", nargs=-1, metavar="GROUP")
@_kind_option("--layer", is_flag=True, help="GROUP is one of the 80 layer groups.")
@_kind_option(
    "--magnetic",
    is_flag=True,
    help="GROUP is one of the 1,651 magnetic groups: a UNI number, or a symbol without primes. "
    "A BNS number or a symbol such as Pn'ma' or P_cnma needs no flag.",
)
@options.named_setting
@options.records(layouts.GROUP, row="group")
@options.quiet
def group(**given: Any) -> Status:
    """Look up a group's settings, operations and Wyckoff positions.

    GROUP is a number, or a Hermann-Mauguin symbol in any usual spelling: P21/c, P2_1/c, "P 1 21/n
    1", Fm3m, Fd-3m:2, C-1. A symbol also chooses its setting. Failing that, it is read as a Hall
    symbol; one that starts with a minus goes after --. With --hall-number, GROUP may be left out.
    """
    style = options.style_of(given, layouts.GROUP)
    options.refuse_both(given, "--layer", "--magnetic")
    if not given["words"] and given["hall_number"] is None:
        raise click.UsageError("give a group's number or symbol, such as 227 or Fd-3m")
    from symfind.api.group import group

    choices = ("hall_number", "layer", "magnetic", "origin", "rhombohedral")
    found = group(" ".join(given["words"]) or None, **{key: given[key] for key in choices})
    if style:
        streams.write(style.header() + style.line(found.record()))
    else:
        from symfind.report.group_table import table

        streams.write(table(found, "", streams.look_of(streams.OUT)))
    for warning in () if given["quiet"] else found.warnings:
        streams.say(f"warning: {warning}")
    return Status.DONE
